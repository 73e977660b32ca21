namespace EdgeIdh.Hardware.Boards;

/// <summary>An exclusive <c>flock</c>, which is what .NET takes for <see cref="FileShare.None"/>.</summary>
internal static class LockFile
{
    private const int WouldBlock = 11;
    private const UnixFileMode Anyone = (UnixFileMode)0b110_110_110;

    /// <returns>The lock, held until it is disposed; null if another holds it.</returns>
    public static IDisposable? TryTake(string path)
    {
        try
        {
            // Linux refuses even root a "create" of another user's file in a shared folder, so that is only opened.
            if (File.Exists(path))
                return File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.None);

            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            var created = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            if (OperatingSystem.IsLinux())
                File.SetUnixFileMode(created, Anyone);
            return created;
        }
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            return null;
        }
    }
}

using EdgeIdh.Contracts;

namespace EdgeIdh.Formats;

/// <summary>Opens files, with errors that say what to do.</summary>
public static class Files
{
    /// <exception cref="BadInputException">It is missing, empty, a folder or unreadable.</exception>
    public static FileStream OpenRead(string path) => OpenRead(path, bufferBytes: 1 << 16);

    internal static FileStream OpenRead(string path, int bufferBytes)
    {
        if (Directory.Exists(path))
            throw new BadInputException($"{path}: this is a folder. Name a file in it.");

        return Owning(OpenStream(path, bufferBytes), stream =>
        {
            if (!stream.CanSeek)
                throw new BadInputException($"{path}: this is a pipe or a device. Save its contents to a file first.");
            if (stream.Length == 0)
                throw new BadInputException($"{path}: the file is empty. Export or copy it again.");
            return stream;
        });
    }

    internal static byte[] FirstBytes(string path, int most)
    {
        using FileStream stream = OpenRead(path, bufferBytes: 0);
        byte[] start = new byte[Math.Min(most, stream.Length)];
        stream.ReadExactly(start);
        return start;
    }

    /// <summary>The file at a path, or the one whose name differs only in case, as after a copy from Windows.</summary>
    /// <returns>Null if there is none, or several.</returns>
    internal static string? InAnyCase(string path)
    {
        if (File.Exists(path))
            return path;

        string folder = Path.GetDirectoryName(path) is { Length: > 0 } named ? named : ".";
        string name = Path.GetFileName(path);
        if (name.AsSpan().ContainsAny("*?\0") || !Directory.Exists(folder))
            return null;

        try
        {
            var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
            return Directory.GetFiles(folder, name, anyCase) is [var only] ? only : null;
        }
        catch (UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Hands a resource to its owner, and closes it if the owner cannot be made.</summary>
    internal static TOwner Owning<T, TOwner>(T resource, Func<T, TOwner> create) where T : IDisposable
    {
        try
        {
            return create(resource);
        }
        catch
        {
            resource.Dispose();
            throw;
        }
    }

    internal static BadInputException CutOff(string path, string part, long expectedBytes, long foundBytes) => new(
        $"{path}: the file is cut off in {part}: {expectedBytes} bytes were expected and {foundBytes} found. "
        + "Copy or export it again.");

    private static FileStream OpenStream(string path, int bufferBytes)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferBytes);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new BadInputException($"{path}: there is no such file. Check its name and folder.", error);
        }
        catch (Exception error) when (error is UnauthorizedAccessException or IOException)
        {
            throw new BadInputException($"{path}: it cannot be read ({error.Message}). Check its permissions.", error);
        }
    }
}

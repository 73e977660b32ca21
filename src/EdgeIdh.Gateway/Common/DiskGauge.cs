namespace EdgeIdh.Gateway.Common;

internal readonly record struct DiskSpace(long FreeBytes, long TotalBytes)
{
    // Our choice: about three months of a 30-chair unit's store.
    private const long LargestReserveBytes = 5_000_000_000;

    /// <summary>What recordings and backups may take. The rest is left for the store and the system.</summary>
    public long SpareBytes => FreeBytes - Math.Min(LargestReserveBytes, TotalBytes / 10);

    public static string InWords(long bytes) =>
        bytes >= 1e9 ? $"{bytes / 1e9:0.0} GB" : $"{Math.Max(0, bytes) / 1e6:0.#} MB";
}

internal sealed class DiskGauge
{
    /// <summary>The disk that a folder is on. Tests put a small one here.</summary>
    public Func<string, DiskSpace> Measure { get; set; } = folder =>
    {
        var drive = new DriveInfo(Directory.CreateDirectory(folder).FullName);
        return new DiskSpace(drive.AvailableFreeSpace, drive.TotalSize);
    };
}

using EdgeIdh.Contracts;

namespace EdgeIdh.Chair.Storage;

/// <summary>A chair's folder on disk, held by one chair at a time. A disk that takes no writes does not keep the chair from starting.</summary>
internal sealed class DataFolder : IDisposable
{
    // The errno values that .NET passes on: ENOSPC, EROFS and EDQUOT.
    private static readonly int[] FullOrReadOnly = [28, 30, 122];

    private readonly FileStream? _lock;

    public DataFolder(string path)
    {
        Root = Path.GetFullPath(path);
        try
        {
            Create();
            _lock = new FileStream(Path.Combine(Root, "chair.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception error) when (FullOrReadOnly.Contains(error.HResult) || (error is UnauthorizedAccessException && Directory.Exists(Root)))
        {
            // Each session then raises storage_fault, and logs the cause.
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path}: it cannot be the data folder ({error.Message}). Give --data a writable folder that no other chair is using.", error);
        }

        Bookmark = new Bookmark(Path.Combine(Root, "open-session.json"));
    }

    public string Root { get; }

    public string SessionsPath => Path.Combine(Root, "sessions");

    public string OutboxPath => Path.Combine(Root, "outbox");

    public Bookmark Bookmark { get; }

    /// <summary>Opens a recording for writing. Tests put a faulty disk here.</summary>
    public Func<string, Stream> OpenFile { get; init; } = path => new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);

    public double? FreeMb => Measure(drive => drive.AvailableFreeSpace);

    public double? DiskMb => Measure(drive => drive.TotalSize);

    public string RecordingPath(string session) => Path.Combine(SessionsPath, $"{session}.idh");

    public Stream OpenRecording(string session)
    {
        Create();
        return OpenFile(RecordingPath(session));
    }

    public void Dispose() => _lock?.Dispose();

    private void Create()
    {
        Directory.CreateDirectory(SessionsPath);
        Directory.CreateDirectory(OutboxPath);
    }

    private double? Measure(Func<DriveInfo, long> bytes)
    {
        try
        {
            return Math.Floor(bytes(new DriveInfo(Root)) / 1e6);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}

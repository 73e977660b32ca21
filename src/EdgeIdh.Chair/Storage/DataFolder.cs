using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair.Storage;

/// <summary>
/// A chair's folder on disk, held by one chair at a time. A disk that takes no writes does not keep it from starting.
/// </summary>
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
            string lockPath = Path.Combine(Root, "chair.lock");
            _lock = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception error) when (TakesNoWrites(error))
        {
            // Each session then raises storage_fault, and logs the cause.
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            throw new BadInputException(
                $"{path}: it cannot be the data folder ({error.Message}). "
                + "Give --data a writable folder that no other chair is using.",
                error);
        }

        Bookmark = new Bookmark(Path.Combine(Root, "open-session.json"));
    }

    public string Root { get; }

    public string SessionsPath => Path.Combine(Root, "sessions");

    public string OutboxPath => Path.Combine(Root, "outbox");

    public string DeliveredPath => Path.Combine(Root, "delivered");

    public string AnswersPath => Path.Combine(Root, "answers.json");

    public string PreviousSessionPath => Path.Combine(Root, "previous-session.json");

    public string MachinePath => Path.Combine(Root, "machine.json");

    public string StudyPath => Path.Combine(Root, "study.json");

    public string RemovalsPath => Path.Combine(Root, "removed.json");

    public string RemovalLogPath => Path.Combine(Root, "removals.json");

    public string KeptPath => Path.Combine(Root, "kept");

    public Bookmark Bookmark { get; }

    /// <summary>Opens a recording for writing. Tests put a faulty disk here.</summary>
    public Func<string, Stream> OpenFile { get; init; } =
        path => new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);

    public double? FreeMb => Measure(drive => drive.AvailableFreeSpace);

    public double? DiskMb => Measure(drive => drive.TotalSize);

    public string RecordingPath(string session) => Path.Combine(SessionsPath, $"{session}.idh");

    /// <summary>What was delivered under one id is never offered under another.</summary>
    public OutboxFolder OutboxOf(ChairId id) => new(OutboxPath, Path.Combine(DeliveredPath, $"{id.Unit}.{id.Chair}"));

    public Stream OpenRecording(string session)
    {
        Create();
        return OpenFile(RecordingPath(session));
    }

    public void Dispose() => _lock?.Dispose();

    private bool TakesNoWrites(Exception error) =>
        FullOrReadOnly.Contains(error.HResult) || (error is UnauthorizedAccessException && Directory.Exists(Root));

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
        catch (Exception error) when (Disk.HasFailed(error))
        {
            return null;
        }
    }
}

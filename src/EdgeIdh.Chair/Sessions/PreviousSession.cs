using EdgeIdh.Chair.Storage;

namespace EdgeIdh.Chair.Sessions;

/// <param name="Running">What the machine last showed, if it was still treating when the session ended.</param>
/// <param name="IsSimulated">A simulated machine had started it at a real chair.</param>
internal sealed record SessionEnd(DateTimeOffset Time, MachineTreatment? Running, bool IsSimulated) : StoredState;

/// <summary>
/// When the last patient left, so that nothing of theirs that comes late is taken for the next one's. It outlasts a
/// restart, and goes by a monotonic clock in between.
/// </summary>
internal sealed class PreviousSession
{
    private readonly string? _path;
    private readonly TimeProvider _time;
    private readonly Lock _fileLock = new();
    private readonly BackgroundWriter _writer;
    private (TimeSpan Ago, long Timestamp)? _ended;

    /// <param name="path">Null to keep it only in memory.</param>
    /// <exception cref="Contracts.BadInputException">The file is of a newer version.</exception>
    public PreviousSession(string? path, TimeProvider time)
    {
        _path = path;
        _time = time;
        _writer = new BackgroundWriter(Save);
        End = path is null ? null : StateFile.Read(path, StateJson.Default.SessionEnd);
    }

    /// <summary>Null if the chair has had none.</summary>
    public SessionEnd? End { get; private set; }

    /// <summary>Whether something of this age is from before the last session's end.</summary>
    /// <param name="now">By the clock that gave the age. It is needed only after a restart.</param>
    public bool Covers(TimeSpan age, DateTimeOffset now)
    {
        if (End is null)
            return false;

        // An end that lies ahead means that the clock was set back, and then says nothing of when it was.
        _ended ??= (now >= End.Time ? now - End.Time : TimeSpan.FromDays(1), _time.GetTimestamp());
        return age > _ended.Value.Ago + _time.GetElapsedTime(_ended.Value.Timestamp);
    }

    /// <summary>The session's journal saves it, with the rest of the session's end.</summary>
    public void NoteEnd(SessionEnd end)
    {
        End = end;
        _ended = (TimeSpan.Zero, _time.GetTimestamp());
    }

    public void NoteTreatmentOver()
    {
        End = End! with { Running = null };
        _writer.Request();
    }

    /// <exception cref="IOException">The disk failed.</exception>
    public void Save()
    {
        lock (_fileLock)
        {
            if (_path is not null && End is { } end)
                StateFile.Replace(_path, end, StateJson.Default.SessionEnd);
        }
    }
}

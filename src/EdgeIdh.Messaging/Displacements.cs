namespace EdgeIdh.Messaging;

/// <summary>
/// The times that a chair was thrown off its broker by a client with its id. Two chairs with one id do that to each
/// other every few seconds. Once may be only the chair's own earlier attempt, arriving late.
/// </summary>
internal sealed class Displacements(TimeProvider time)
{
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private long? _lastAt;
    private long? _previousAt;

    public bool AreRepeated
    {
        get
        {
            lock (_lock)
                return _previousAt is { } at && time.GetElapsedTime(at) < Window;
        }
    }

    public void Note()
    {
        lock (_lock)
        {
            _previousAt = _lastAt;
            _lastAt = time.GetTimestamp();
        }
    }
}

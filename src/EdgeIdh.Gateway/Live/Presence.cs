using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Live;

/// <summary>Whether a chair is there, and whether it is the only one with its id.</summary>
internal sealed class Presence(TimeProvider time)
{
    public static readonly TimeSpan SilentAfter = TimeSpan.FromSeconds(15);

    private const int InstancesRemembered = 4;

    private static readonly TimeSpan RivalShownFor = TimeSpan.FromSeconds(60);

    private readonly long _knownSince = time.GetTimestamp();
    private readonly Queue<string> _earlierInstances = new();
    private long? _heardAt;
    private long? _rivalSeenAt;
    private string? _connection;
    private string? _instance;
    private bool _hasLeft;

    /// <summary>Null if it has never been heard.</summary>
    public TimeSpan? HeardAgo => _heardAt is { } at ? time.GetElapsedTime(at) : null;

    public bool IsSilent => time.GetElapsedTime(_heardAt ?? _knownSince) >= SilentAfter;

    public bool IsOnline => _heardAt is not null && !_hasLeft && !IsSilent;

    public bool HasRival => _rivalSeenAt is { } at && time.GetElapsedTime(at) < RivalShownFor;

    public void Hear()
    {
        _heardAt = time.GetTimestamp();
        _hasLeft = false;
    }

    public void Take(StatusMessage status)
    {
        // A will is the broker's word, not the chair's, and one from an earlier connection means nothing.
        if (status.Online != true)
        {
            _hasLeft |= status.Connection is null || _connection is null || status.Connection == _connection;
            return;
        }

        Hear();
        _connection = status.Connection;
        if (status.Instance is { } instance && instance != _instance)
            ChangeInstance(instance);
    }

    // A restart or a replacement is a new instance. Only two at once bring an old one back.
    private void ChangeInstance(string instance)
    {
        if (_earlierInstances.Contains(instance))
            _rivalSeenAt = time.GetTimestamp();
        if (_instance is not null)
            _earlierInstances.Enqueue(_instance);
        if (_earlierInstances.Count > InstancesRemembered)
            _earlierInstances.Dequeue();
        _instance = instance;
    }
}

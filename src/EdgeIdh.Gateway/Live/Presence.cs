using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;

namespace EdgeIdh.Gateway.Live;

/// <summary>Whether one run of a chair's program is there.</summary>
internal sealed class Presence(TimeProvider time)
{
    public static readonly TimeSpan SilentAfter = TimeSpan.FromSeconds(15);

    private readonly long _knownSince = time.GetTimestamp();
    private long? _heardAt;
    private string? _connection;
    private bool _hasLeft;

    /// <summary>The run's own name for itself; null until it has given one.</summary>
    public string? Instance { get; set; }

    public UptimeEstimate Uptime { get; } = new(time);

    /// <summary>Null if it has never been heard.</summary>
    public TimeSpan? HeardAgo => _heardAt is { } at ? time.GetElapsedTime(at) : null;

    public bool IsSilent => time.GetElapsedTime(_heardAt ?? _knownSince) >= SilentAfter;

    public bool IsOnline => _heardAt is not null && !_hasLeft && !IsSilent;

    public void Hear(ChairMessage? message)
    {
        _heardAt = time.GetTimestamp();
        _hasLeft = false;
        if (message is StatusMessage status)
            _connection = status.Connection;
        else if (message is HealthMessage health)
            Uptime.Hear(health.UptimeS);
    }

    /// <param name="connection">The one that ended, if that is known. An earlier one's will means nothing.</param>
    public void Leave(string? connection) =>
        _hasLeft |= connection is null || _connection is null || connection == _connection;
}

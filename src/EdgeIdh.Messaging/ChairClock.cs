namespace EdgeIdh.Messaging;

/// <summary>
/// The wall clock at a chair. It follows the gateway's, so that a site has one time and a board needs no battery.
/// Only the board's own network time outranks a gateway's clock that nothing has checked.
/// </summary>
/// <param name="isSynchronised">Whether the system has set its own clock from the network.</param>
public sealed class ChairClock(TimeProvider time, Func<bool> isSynchronised)
{
    /// <summary>Clocks that are this close agree.</summary>
    public static readonly TimeSpan Tolerance = TimeSpan.FromSeconds(2);

    /// <summary>Clocks that are this far apart are worth telling of.</summary>
    public static readonly TimeSpan WrongBy = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan BelieveStepBackAfter = TimeSpan.FromSeconds(9);
    private static readonly TimeSpan PlainStepBack = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private volatile Reading? _believed;
    private Reading? _doubted;
    private DateTimeOffset? _lastTold;
    private volatile bool _isGatewayChecked;
    private volatile bool _prefersOwn;

    /// <summary>It has been given a time from outside, which may not have been checked.</summary>
    public bool IsSet => _believed is not null || isSynchronised();

    /// <summary>Its time goes back to a time server, so it can be compared with one from before a power cut.</summary>
    public bool IsTrusted => _believed is null ? isSynchronised() : _isGatewayChecked || _prefersOwn;

    public DateTimeOffset Now => _prefersOwn ? time.GetUtcNow() : GatewayNow;

    /// <summary>The board's own time, if that is set from the network. A gateway checks its clock against it.</summary>
    public DateTimeOffset? NetworkNow => isSynchronised() ? time.GetUtcNow() : null;

    /// <summary>How far the board's clock is ahead of the gateway's; null if they about agree, or none was heard.</summary>
    public TimeSpan? Error
    {
        get
        {
            TimeSpan error = time.GetUtcNow() - GatewayNow;
            return error.Duration() >= WrongBy ? error : null;
        }
    }

    private DateTimeOffset GatewayNow => _believed is { } believed ? CarriedToNow(believed) : time.GetUtcNow();

    /// <summary>Takes the time from a receipt.</summary>
    /// <param name="isChecked">The gateway's clock is set from the network, or agrees with one that is.</param>
    public void Tell(DateTimeOffset gatewayTime, bool isChecked)
    {
        lock (_lock)
        {
            // Trust goes before the time changes, and comes after it, as the engine reads both without the lock.
            _isGatewayChecked &= isChecked;
            _prefersOwn |= !isChecked && isSynchronised();

            var reading = new Reading(gatewayTime, time.GetTimestamp());
            TimeSpan ahead = gatewayTime - GatewayNow;

            // However late receipts are, they come in order. One that is dated before the last shows a true step.
            bool hasSteppedBack = _lastTold - gatewayTime > PlainStepBack;
            _lastTold = gatewayTime;

            if (ahead.Duration() <= Tolerance)
                Believe(_believed ?? reading with { Time = GatewayNow });
            else if (ahead > TimeSpan.Zero || _believed is null || hasSteppedBack)
                Believe(reading);
            else
                Doubt(reading);

            _isGatewayChecked = isChecked;
            _prefersOwn = !isChecked && isSynchronised();
        }
    }

    private void Believe(Reading reading)
    {
        _believed = reading;
        _doubted = null;
    }

    /// <summary>A receipt that was held up looks like a small step back. A true step is told again and again.</summary>
    private void Doubt(Reading reading)
    {
        if (_doubted is null || (reading.Time - CarriedToNow(_doubted)).Duration() > Tolerance)
            _doubted = reading;
        else if (time.GetElapsedTime(_doubted.Timestamp) >= BelieveStepBackAfter)
            Believe(reading);
    }

    private DateTimeOffset CarriedToNow(Reading reading) => reading.Time + time.GetElapsedTime(reading.Timestamp);

    private sealed record Reading(DateTimeOffset Time, long Timestamp);
}

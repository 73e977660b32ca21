namespace EdgeIdh.Messaging;

/// <summary>
/// The wall clock at a chair. A board with no clock battery boots with a wrong one, so the gateway's is preferred.
/// </summary>
/// <param name="isSynchronised">Whether the system has set its own clock from the network.</param>
public sealed class ChairClock(TimeProvider time, Func<bool> isSynchronised)
{
    /// <summary>Clocks that are this close agree.</summary>
    public static readonly TimeSpan Tolerance = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan BelieveStepBackAfter = TimeSpan.FromSeconds(9);
    private static readonly TimeSpan PlainStepBack = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private Reading? _believed;
    private Reading? _doubted;
    private DateTimeOffset? _lastTold;

    public bool IsTrusted => _believed is not null || isSynchronised();

    public DateTimeOffset Now => _believed is { } believed ? CarriedToNow(believed) : time.GetUtcNow();

    /// <summary>Takes the time from a receipt.</summary>
    public void Tell(DateTimeOffset gatewayTime)
    {
        lock (_lock)
        {
            var reading = new Reading(gatewayTime, time.GetTimestamp());
            TimeSpan ahead = gatewayTime - Now;

            // However late receipts are, they come in order. One that is dated before the last shows a true step.
            bool hasSteppedBack = _lastTold - gatewayTime > PlainStepBack;
            _lastTold = gatewayTime;

            if (ahead.Duration() <= Tolerance)
                Believe(_believed ?? reading with { Time = Now });
            else if (ahead > TimeSpan.Zero || _believed is null || hasSteppedBack)
                Believe(reading);
            else
                Doubt(reading);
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

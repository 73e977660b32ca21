namespace EdgeIdh.Messaging;

/// <summary>
/// Allows a steady rate, and a burst on top of it. It has no timer, since there is one for each of thousands of
/// senders.
/// </summary>
public sealed class TokenBucket(double perSecond, double burst, TimeProvider time)
{
    private readonly Lock _lock = new();
    private double _used;
    private long _refilledAt = time.GetTimestamp();

    public bool TryTake()
    {
        lock (_lock)
        {
            long now = time.GetTimestamp();
            double refill = perSecond * time.GetElapsedTime(_refilledAt, now).TotalSeconds;
            _used = Math.Max(0, _used - refill);
            _refilledAt = now;
            if (_used + 1 > burst)
                return false;

            _used++;
            return true;
        }
    }
}

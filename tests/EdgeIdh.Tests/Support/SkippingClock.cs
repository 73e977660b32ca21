namespace EdgeIdh.Tests.Support;

/// <summary>Runs as the real one does, and can jump ahead.</summary>
internal sealed class SkippingClock : TimeProvider
{
    private long _skippedTicks;

    private TimeSpan Skipped => TimeSpan.FromTicks(Interlocked.Read(ref _skippedTicks));

    public void Skip(double seconds) => Interlocked.Add(ref _skippedTicks, TimeSpan.FromSeconds(seconds).Ticks);

    public override long GetTimestamp() => base.GetTimestamp() + (long)(Skipped.TotalSeconds * TimestampFrequency);

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Skipped;
}

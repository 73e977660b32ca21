namespace EdgeIdh.Tests.Chair;

/// <summary>Real time, but for a wall clock that a test can step.</summary>
internal sealed class SteppedClock : TimeProvider
{
    public TimeSpan Step { get; set; }

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Step;
}

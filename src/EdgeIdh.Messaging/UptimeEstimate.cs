namespace EdgeIdh.Messaging;

/// <summary>
/// A sender's estimate of one chair instance's uptime. A deadline on that scale holds whatever either wall clock does.
/// </summary>
public sealed class UptimeEstimate(TimeProvider time)
{
    // A hundred times what two crystals drift apart between heartbeats.
    private const double DriftS = 0.05;

    private Reading? _heard;

    private double? NowS =>
        _heard is { } heard ? heard.UptimeS + time.GetElapsedTime(heard.Timestamp).TotalSeconds : null;

    /// <summary>
    /// Takes <c>uptime_s</c> from a live <c>health</c>. One that was held up on its way counts for little.
    /// </summary>
    public void Hear(double? uptimeS)
    {
        if (uptimeS is { } toldS)
            _heard = new Reading(Math.Max(toldS, NowS - DriftS ?? toldS), time.GetTimestamp());
    }

    /// <summary>The chair's uptime once a span has passed, or null if it has never told its uptime.</summary>
    public double? After(TimeSpan span) => NowS + span.TotalSeconds;

    private sealed record Reading(double UptimeS, long Timestamp);
}

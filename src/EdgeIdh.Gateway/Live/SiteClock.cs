using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Gateway.Live;

internal enum ClockStanding
{
    /// <summary>Nothing at the site has network time.</summary>
    Unchecked,

    /// <summary>It is set from the network, or agrees with a chair's that is.</summary>
    Checked,

    /// <summary>It is not set from the network, and differs from a chair's that is.</summary>
    Wrong,
}

/// <param name="Witness">The chair that it was compared with; null if there was no need, or none.</param>
/// <param name="Ahead">How far the gateway's clock is ahead of that chair's.</param>
internal sealed record ClockCheck(ClockStanding Standing, ChairId? Witness = null, TimeSpan Ahead = default);

/// <summary>Whether the gateway's clock, which every chair follows, can be trusted.</summary>
internal sealed class SiteClock(GatewaySettings settings, TimeProvider time)
{
    // Far more than a heartbeat is delayed, and less than a nurse would notice on a chart.
    private static readonly TimeSpan AgreesWithin = TimeSpan.FromMinutes(1);

    // A clock drifts by a second or two in a day, so a comparison outlasts a night with every chair switched off.
    private static readonly TimeSpan ComparisonLasts = TimeSpan.FromDays(1);

    // One heartbeat that was held up must not overrule a chair that has only just agreed.
    private static readonly TimeSpan AgreementHolds = TimeSpan.FromSeconds(30);

    private volatile Testimony? _testimony;

    public DateTimeOffset Now => time.GetUtcNow();

    public bool IsChecked => Check().Standing == ClockStanding.Checked;

    /// <summary>Takes the time from a live heartbeat of a chair whose own clock is set from the network.</summary>
    public void Hear(ChairId chair, DateTimeOffset networkTime)
    {
        var heard = new Testimony(chair, networkTime, time.GetTimestamp());
        bool isHeld = _testimony is { } last && Agrees(last) && AgeOf(last) < AgreementHolds;
        if (Agrees(heard) || !isHeld)
            _testimony = heard;
    }

    public ClockCheck Check()
    {
        if (settings.HasNetworkTime())
            return new ClockCheck(ClockStanding.Checked);
        if (_testimony is not { } testimony || AgeOf(testimony) > ComparisonLasts)
            return new ClockCheck(ClockStanding.Unchecked);

        ClockStanding standing = Agrees(testimony) ? ClockStanding.Checked : ClockStanding.Wrong;
        return new ClockCheck(standing, testimony.Chair, AheadOf(testimony));
    }

    private TimeSpan AgeOf(Testimony testimony) => time.GetElapsedTime(testimony.HeardAt);

    private TimeSpan AheadOf(Testimony testimony) => Now - testimony.Time - AgeOf(testimony);

    private bool Agrees(Testimony testimony) => AheadOf(testimony).Duration() <= AgreesWithin;

    private sealed record Testimony(ChairId Chair, DateTimeOffset Time, long HeardAt);
}

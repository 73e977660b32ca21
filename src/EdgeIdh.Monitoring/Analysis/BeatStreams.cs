using EdgeIdh.Contracts;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// The beats of each signal that has any, and the heart rate. Each signal's tracker is behind its own fence.
/// </summary>
internal sealed class BeatStreams
{
    private readonly Fenced<Pulses> _pulses;
    private readonly (Role Role, Fenced<PulseTracker> Tracker)[] _streams;

    public BeatStreams(SignalLayout layout, FaultWatch faults)
    {
        _pulses = faults.Make("the heart rate", () => new Pulses(layout));
        IEnumerable<PulseTracker> trackers = _pulses.Ask(static pulses => pulses.Trackers) ?? [];
        _streams = [.. trackers.Select(tracker => (tracker.Role, Fence(tracker)))];

        Fenced<PulseTracker> Fence(PulseTracker tracker) =>
            faults.Make($"the {tracker.Role.Name()} beat detector", () => tracker);
    }

    public double? HeartRateBpm => _pulses.Ask(static pulses => pulses.RateBpm);

    public RateDisagreement? Disagreement => _pulses.Ask(static pulses => pulses.Disagreement);

    public bool HasLostCapture => _pulses.Ask(static pulses => pulses.HasLostCapture);

    public void Push(Role role, ReadOnlySpan<double> samples) =>
        TrackerOf(role).Run(samples, static (tracker, samples) => tracker.Push(samples));

    /// <summary>Hands over each beat found since the last call.</summary>
    public void Drain(Action<Role, Beat> take)
    {
        foreach ((_, Fenced<PulseTracker> tracker) in _streams)
            tracker.Run(take, static (tracker, take) => tracker.Drain(take));
    }

    /// <summary>Settles the beats that were waiting to see what followed, for one more <see cref="Drain"/>.</summary>
    public void Finish()
    {
        foreach ((_, Fenced<PulseTracker> tracker) in _streams)
            tracker.Run(static tracker => tracker.Finish());
    }

    public bool HasPulse(Role role, double timeS) =>
        TrackerOf(role).Ask(timeS, static (tracker, timeS) => tracker.IsCleanAt(timeS));

    /// <summary>False once a signal's tracker has failed, which is no fault of its sensor.</summary>
    public bool IsTracking(Role role) => TrackerOf(role).IsRunning;

    /// <summary>The most trusted signal that has clean beats.</summary>
    public Role? LeadingRole(double timeS) =>
        _pulses.Ask(timeS, static (pulses, timeS) => pulses.LeadingRoleAt(timeS));

    /// <summary>Call once a second, after <see cref="Drain"/>.</summary>
    public void Review(double timeS) => _pulses.Run(timeS, static (pulses, timeS) => pulses.Review(timeS));

    private Fenced<PulseTracker> TrackerOf(Role wanted)
    {
        foreach ((Role role, Fenced<PulseTracker> tracker) in _streams)
        {
            if (role == wanted)
                return tracker;
        }

        return default;
    }
}

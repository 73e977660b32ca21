namespace EdgeIdh.Signals.Beats;

/// <summary>A tracker for each of a session's signals that has beats.</summary>
public sealed class Pulses(SignalLayout layout)
{
    // The order in which signals are trusted for the heart rate.
    private static readonly Role[] BeatRoles = [Role.Ecg, Role.Ppg, Role.Abp, Role.Ring];

    private readonly PulseTracker[] _trackers = [.. BeatRoles.Where(role => layout.IndexOf(role) >= 0).Select(role => new PulseTracker(role, layout.RateHz))];

    /// <summary>The most trusted first.</summary>
    public IReadOnlyList<PulseTracker> Trackers => _trackers;

    public static bool HasBeats(Role role) => BeatRoles.Contains(role);

    /// <summary>The most trusted signal that has a rate at a time.</summary>
    public PulseTracker? Pacemaker(double timeS)
    {
        foreach (PulseTracker tracker in _trackers)
        {
            if (tracker.RateBpmAt(timeS) is not null)
                return tracker;
        }

        return null;
    }
}

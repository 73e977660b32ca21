namespace EdgeIdh.Signals.Beats;

/// <summary>The two rates of an ECG and a pulse that have disagreed for some time.</summary>
public readonly record struct RateDisagreement(double EcgBpm, double PulseBpm);

/// <summary>A tracker for each of a session's signals that has beats, and the one heart rate that they give.</summary>
public sealed class Pulses(SignalLayout layout)
{
    private const double AgreesWithin = 0.2;

    // The rates of a changing rhythm differ for a moment, since a monitor delays its pulse.
    private const int DistrustedAfterS = 4;
    private const int ReportedAfterS = 15;
    private const int LostCaptureHeldS = 10;

    // The order in which signals are trusted for the heart rate.
    private static readonly Role[] BeatRoles = [Role.Ecg, Role.Ppg, Role.Abp, Role.Ring];

    private readonly PulseTracker[] _trackers =
        [.. BeatRoles.Where(role => layout.IndexOf(role) >= 0).Select(role => new PulseTracker(role, layout.RateHz))];

    private double _disagreedS;
    private double _lostCaptureS = double.NegativeInfinity;

    /// <summary>The most trusted first.</summary>
    public IReadOnlyList<PulseTracker> Trackers => _trackers;

    /// <summary>At the last review; null if unknown.</summary>
    public double? RateBpm { get; private set; }

    public RateDisagreement? Disagreement { get; private set; }

    /// <summary>Whether an implanted pacemaker has lately fired and raised no beats.</summary>
    public bool HasLostCapture { get; private set; }

    public static bool HasBeats(Role role) => BeatRoles.Contains(role);

    /// <summary>The most trusted signal that has clean beats at a time.</summary>
    public Role? LeadingRoleAt(double timeS)
    {
        foreach (PulseTracker tracker in _trackers)
        {
            if (tracker.IsCleanAt(timeS))
                return tracker.Role;
        }

        return null;
    }

    /// <summary>Call once a second, when every tracker has been drained.</summary>
    public void Review(double timeS)
    {
        PulseTracker? ecg = _trackers is [{ Role: Role.Ecg } first, ..] ? first : null;
        Pacing pacing = ecg?.PacingAt(timeS) ?? Pacing.NotSeen;
        if (pacing == Pacing.NotCaptured)
            _lostCaptureS = timeS;
        HasLostCapture = timeS - _lostCaptureS < LostCaptureHeldS;

        double? ecgBpm = ecg?.RateBpmAt(timeS);
        double? pulseBpm = PulseBpmAt(timeS, ecgBpm);
        RateBpm = ecgBpm ?? pulseBpm;
        if (ecgBpm is null || pulseBpm is null || Agree(ecgBpm.Value, pulseBpm.Value))
        {
            _disagreedS = Math.Max(0, _disagreedS - (ecgBpm is null || pulseBpm is null ? 0.5 : 1));
            Disagreement = _disagreedS > 0 ? Disagreement : null;
            return;
        }

        _disagreedS = Math.Min(_disagreedS + 1, ReportedAfterS);
        if (_disagreedS >= ReportedAfterS)
            Disagreement ??= new RateDisagreement(ecgBpm.Value, pulseBpm.Value);

        // Early beats often raise no pulse, so an irregular ECG may well be the faster. Otherwise one is miscounted.
        bool isPulseDeficit = ecgBpm > pulseBpm && !ecg!.IsSteadyAt(timeS);
        if (_disagreedS >= DistrustedAfterS && !isPulseDeficit)
            RateBpm = pacing == Pacing.NotSeen ? null : pulseBpm;
    }

    private static bool Agree(double oneBpm, double otherBpm) =>
        Math.Abs(oneBpm - otherBpm) <= AgreesWithin * Math.Max(oneBpm, otherBpm);

    /// <summary>The rate of a pulse that agrees with the ECG, or else of the most trusted pulse that has one.</summary>
    private double? PulseBpmAt(double timeS, double? ecgBpm)
    {
        double? mostTrustedBpm = null;
        foreach (PulseTracker tracker in _trackers)
        {
            if (tracker.Role == Role.Ecg || tracker.RateBpmAt(timeS) is not { } bpm)
                continue;
            if (ecgBpm is null || Agree(ecgBpm.Value, bpm))
                return bpm;
            mostTrustedBpm ??= bpm;
        }

        return mostTrustedBpm;
    }
}

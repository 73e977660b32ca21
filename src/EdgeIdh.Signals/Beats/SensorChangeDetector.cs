using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>A change in a pulse's size that the sensor made, and not the patient.</summary>
/// <param name="FromS">The last beat before it.</param>
/// <param name="UntilS">The first beat after it.</param>
/// <param name="Gain">The sensor's gain after it, as a share of its gain before.</param>
public readonly record struct SensorChange(double FromS, double UntilS, double Gain);

/// <summary>
/// Finds steps in a finger sensor's gain, and refittings. Vessels take several beats to constrict, and hardly move the
/// light level under a PPG's pulse. A gain moves that level too, and does so between one beat and the next.
/// </summary>
public sealed class SensorChangeDetector(Role role, double rateHz)
{
    // The beats that are compared on each side. One between them is skipped, since the change may have cut through it.
    private const int Side = 6;

    private const double LeastGapS = 5;
    private const double LeastLevelChange = 0.1;
    private const double ProbeOffLevelChange = 0.3;

    private readonly Recent<Beat> _beats = new(2 * Side + 1);
    private readonly Decimator _levels = new(rateHz, wantedRateHz: 1);
    private long _levelCount;
    private double _usualLevel = double.NaN;
    private double _probeOffS = double.NegativeInfinity;

    /// <summary>Takes a PPG's samples, whose level shows when the probe is off. A ring has no level.</summary>
    public void Push(ReadOnlySpan<double> samples)
    {
        while (!samples.IsEmpty)
        {
            foreach (double level in _levels.Take(ref samples))
            {
                if (Differs(level / _usualLevel, ProbeOffLevelChange) || double.IsNaN(level))
                    _probeOffS = _levels.FirstTimeS + _levelCount / _levels.RateHz;
                _levelCount++;
            }
        }
    }

    /// <summary>Takes each beat. A change is reported once, six good beats after it.</summary>
    public SensorChange? Add(Beat beat)
    {
        if (!beat.IsGood)
            return null;

        _usualLevel = beat.Size.Foot;
        _beats.Add(beat);
        if (_beats.Count <= 2 * Side)
            return null;

        Stretch after = Describe(newest: 0, edge: Side - 1);
        Stretch before = Describe(newest: Side + 1, edge: Side + 1);
        bool hasLightLevel = role == Role.Ppg && Math.Abs(before.Foot) > PulseSize.LightLevelHeights * before.Height;
        double? gain = hasLightLevel ? GainByLevel(before, after) : GainBySize(before, after);
        if (gain is null)
            return null;

        _beats.Clear();
        return new SensorChange(before.Edge.TimeS, after.Edge.TimeS, gain.Value);
    }

    /// <summary>Whether a ratio is further from 1, either way, than a fall by some share.</summary>
    private static bool Differs(double ratio, double share) => ratio < 1 - share || ratio > 1 / (1 - share);

    private static bool HasGap(in Stretch before, in Stretch after) =>
        after.Edge.TimeS - before.Edge.TimeS > LeastGapS + before.IntervalS;

    /// <summary>
    /// With no level to go by, only a sheer step between two even stretches at one heart rate counts.
    /// </summary>
    private static double? GainBySize(in Stretch before, in Stretch after)
    {
        double sizeRatio = after.Height / before.Height;
        bool isSheer = before.IsEven && after.IsEven && !Differs(after.IntervalS / before.IntervalS, 0.12);
        return isSheer && Differs(sizeRatio, HasGap(before, after) ? 0.4 : 0.3) ? sizeRatio : null;
    }

    private double? GainByLevel(in Stretch before, in Stretch after)
    {
        double sizeRatio = after.Height / before.Height;
        double levelRatio = after.Foot / before.Foot;
        double edgeRatio = after.Edge.Size.Foot / before.Edge.Size.Foot;
        bool isAbrupt = Differs(edgeRatio, LeastLevelChange) && (edgeRatio - 1) / (levelRatio - 1) > 0.7;
        bool levelStepped = isAbrupt && Differs(levelRatio, LeastLevelChange);

        // Under a cuff the pulse stops too, but the level stays.
        bool wasOff = HasGap(before, after) && _probeOffS > before.Edge.TimeS;
        if (!(levelStepped || wasOff) || !Differs(sizeRatio, 0.08))
            return null;

        // Where both tell the same story, the level tells it more exactly.
        return levelStepped && !Differs(sizeRatio / levelRatio, 0.15) ? levelRatio : sizeRatio;
    }

    private Stretch Describe(int newest, int edge)
    {
        Span<double> heights = stackalloc double[Side];
        Span<double> feet = stackalloc double[Side];
        Span<double> intervalsS = stackalloc double[Side - 1];
        double meanQuality = 0;
        for (int i = 0; i < Side; i++)
        {
            meanQuality += _beats[newest + i].Quality / Side;
            heights[i] = _beats[newest + i].Size.Height;
            feet[i] = _beats[newest + i].Size.Foot;
            if (i > 0)
                intervalsS[i - 1] = _beats[newest + i - 1].TimeS - _beats[newest + i].TimeS;
        }

        double height = Statistics.MedianInPlace(heights);
        double intervalS = Statistics.MedianInPlace(intervalsS);

        // Both are sorted by now. Movement gives a few beats that pass for good, but never an unbroken run of one size.
        bool isUnbroken = intervalsS[^1] < 1.5 * intervalS;
        bool isOneSize = heights[^1] < 1.35 * heights[0] && !Differs(_beats[edge].Size.Height / height, 0.13);
        bool isEven = isUnbroken && isOneSize && meanQuality >= Beat.ExcellentQuality;
        return new Stretch(_beats[edge], height, Statistics.MedianInPlace(feet), intervalS, isEven);
    }

    /// <summary>The medians of one side's beats.</summary>
    /// <param name="Edge">The beat nearest the other side.</param>
    private readonly record struct Stretch(Beat Edge, double Height, double Foot, double IntervalS, bool IsEven);
}

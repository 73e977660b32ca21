using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>
/// Picks an ECG's beats. In a clean signal any wave of a beat's size is one, whenever it comes, unless it is the last
/// beat's T wave or the next one's P wave. Only in noise does the rhythm have a say.
/// </summary>
internal sealed class QrsPicker(QrsShape shape) : BeatPicker(shape.Trace.RateHz)
{
    private const double ShortestIntervalS = 0.26;
    private const double EarliestWideBeatS = 0.31;
    private const double UsualTWaveS = 0.36;
    private const double LateTWaveS = 0.42;
    private const double LatestTWaveS = 0.56;
    private const double UsualPWaveS = 0.34;
    private const double EarliestPWaveS = 0.44;

    // Sharpness is about 0.7 for a normal complex, 0.4 to 0.6 for a wide one, 0.55 for a P wave and 0.35 for a T wave.
    private const double VeryNarrowSharpness = 0.68;
    private const double NarrowSharpness = 0.62;
    private const double SharpestTWave = 0.52;
    private const double SharpestLateTWave = 0.42;

    // A wave with under this share of a complex's sharpness is of another kind.
    private const double BluntShare = 0.9;

    // How many times the noise a wave's turns must be for it to be no part of the noise.
    private const double ClearOfNoise = 4;
    private const double AboveNoise = 2.5;

    // Under this share of a beat's strength are most P and T waves.
    private const double SmallShare = 0.16;
    private const double LeastShare = 0.05;

    private const double StandstillMemoryS = 180;

    private readonly Trace _trace = shape.Trace;
    private readonly Recent<Candidate> _goodBeats = new(16);
    private Candidate _lastTWave;

    public override void Note(Beat beat)
    {
        base.Note(beat);
        if (beat.IsGood)
            _goodBeats.Add(Beats[0]);
    }

    public override Pick Preview(in Candidate wave, in Candidate previous)
    {
        double share = wave.Strength / TypicalStrength();
        bool isInTWave = SecondsBetween(previous, wave) < (wave.Sharpness < SharpestTWave ? LatestTWaveS : UsualTWaveS);
        if (share < (isInTWave ? 0.3 : SmallShare) || IsLeftInStandstill(wave))
            return Pick.NoBeat;
        return share > PeerShare && !isInTWave ? Pick.Beat : Pick.Doubtful;
    }

    /// <summary>In a true pause the line is still. After a jolt the amplifier shows nothing for some seconds.</summary>
    public override bool MayHideBeats(in Candidate earlier, in Candidate later)
    {
        double gapS = SecondsBetween(earlier, later);
        if (gapS < 1.2 || gapS < 1.6 * TypicalIntervalS(gapS, 0))
            return false;

        (double lowest, double highest) = shape.Extremes(earlier.Mark, LatestTWaveS, gapS - UsualPWaveS);
        return highest - lowest > 0.7 * Math.Max(later.Height, TypicalStrength()) || highest == lowest;
    }

    protected override Pick Choose(Recent<Candidate> waves, int age)
    {
        Candidate wave = waves[age];
        if (IsLeftInStandstill(wave))
            return Pick.NoBeat;

        (double strongestAhead, double untilStrongerS) = LookAhead(waves, age);
        if (Beats.Count == 0)
            return wave.Strength >= 0.5 * strongestAhead ? Pick.Beat : Pick.NoBeat;

        double share = wave.Strength / ReferenceStrength(wave, strongestAhead);
        double sinceS = SecondsBetween(Beats[0], wave);
        bool isTooSoon = sinceS < ShortestIntervalS && wave.Strength < 1.5 * Beats[0].Strength;
        if (share < LeastShare || isTooSoon || IsPWave(waves, age))
            return Pick.NoBeat;

        if (IsTWave(wave, sinceS, UntilPeerS(waves, age)))
            return WeighTWave(wave, sinceS);

        var timing = new Timing(sinceS, untilStrongerS, TypicalIntervalS(sinceS, untilStrongerS));
        return Weigh(wave, share, timing);
    }

    private Pick Weigh(in Candidate wave, double share, Timing timing)
    {
        // Most waves end here, before the cost of measuring the noise.
        bool isDueAndNarrow = wave.Sharpness >= VeryNarrowSharpness && timing.IsOnTime;
        bool isLikeAGoodBeat = IsLikeAGoodBeat(wave);
        if (share < SmallShare && !isDueAndNarrow && !isLikeAGoodBeat)
            return Pick.NoBeat;

        double clearance = shape.Clearance(wave);
        double leastShare = LeastClearShare(wave);
        bool isLargeEnough = share >= (timing.SplitsAnInterval ? 0.5 : leastShare);
        if (clearance >= ClearOfNoise && (isLargeEnough || isLikeAGoodBeat))
            return share < 3 ? Pick.ClearBeat : Pick.Beat;

        // A wave of just a beat's size needs less room between itself and the noise.
        if (clearance >= AboveNoise && share is > 0.7 and < 1.5 && !timing.SplitsAnInterval)
            return Pick.ClearBeat;

        // A very wide ectopic beat has so gentle a turn that only its height and the pause after it tell.
        bool isTallWithPause = wave.Height > 0.5 * Beats[0].Height && timing.IsBeforePause && share >= 0.2;
        if (clearance >= AboveNoise && isTallWithPause)
            return Pick.ClearBeat;

        // The nearer a beat is due, the less weight a wave needs.
        if (share >= double.Lerp(0.85, 0.22, timing.Due))
            return share >= 0.4 ? Pick.Beat : Pick.FaintBeat;
        if (isDueAndNarrow && (clearance >= AboveNoise || timing.FillsAFastGap))
            return Pick.FaintBeat;

        bool standsOut = clearance >= AboveNoise && share >= Math.Min(0.22, 0.8 * leastShare);
        bool mayBeWide = isTallWithPause && wave.Sharpness < SharpestLateTWave;
        bool isNearMiss = share >= double.Lerp(0.6, 0.2, timing.Due);
        return standsOut || mayBeWide || isNearMiss ? Pick.Doubtful : Pick.NoBeat;
    }

    /// <summary>The narrower a wave is, the smaller it may be and still be no P or T wave.</summary>
    private static double LeastClearShare(in Candidate wave) => wave.Sharpness switch
    {
        >= NarrowSharpness => 0.2,
        >= SharpestLateTWave => 0.3,
        _ => 0.45,
    };

    private static bool IsBlunter(in Candidate wave, in Candidate other) =>
        wave.Sharpness < BluntShare * other.Sharpness;

    /// <summary>Beside large ectopic beats the normal ones are small, but they have been seen before.</summary>
    private bool IsLikeAGoodBeat(in Candidate wave)
    {
        int alike = 0;
        for (int i = 0; i < _goodBeats.Count; i++)
        {
            if (wave.Strength / _goodBeats[i].Strength is > 0.7 and < 1.4 && !IsBlunter(wave, _goodBeats[i]))
                alike++;
        }

        return alike >= 3;
    }

    private double UntilPeerS(Recent<Candidate> waves, int age) =>
        NextPeer(waves, age) is { } next ? SecondsBetween(waves[age], next) : double.PositiveInfinity;

    private bool IsTWave(in Candidate wave, double sinceS, double untilPeerS)
    {
        if (sinceS > LatestTWaveS)
            return false;

        Candidate beat = Beats[0];
        bool isWeaker = wave.Strength < PeerShare * beat.Strength;
        bool isBlunt = wave.Sharpness < (sinceS <= LateTWaveS ? SharpestTWave : SharpestLateTWave);
        if (sinceS <= UsualTWaveS && isWeaker)
            return true;

        // A wide complex is hardly sharper than its T wave. But a rest follows that, and none in a fast run.
        bool restFollows = sinceS <= UsualTWaveS && untilPeerS > 1.25 * sinceS;
        if (!isBlunt || !(IsBlunter(wave, beat) || restFollows))
            return false;

        // A wide ectopic beat may come as soon, but it has a T wave of its own.
        double mostSwing = (isWeaker ? 0.6 : 0.3) * wave.Height;
        return sinceS < EarliestWideBeatS || SwingAround(wave, sinceS, untilPeerS) < mostSwing;
    }

    /// <summary>The range of the signal just before and after a wave, short of the beats on each side.</summary>
    private double SwingAround(in Candidate wave, double sinceS, double untilPeerS)
    {
        double fromS = Math.Clamp(0.25 - sinceS, -0.24, -0.14);
        double toS = Math.Clamp(untilPeerS - 0.12, 0.14, 0.3);
        (double lowBefore, double highBefore) = shape.Extremes(wave.Mark, fromS, -0.13);
        (double lowAfter, double highAfter) = shape.Extremes(wave.Mark, 0.13, toS);
        double overBoth = Math.Max(highBefore, highAfter) - Math.Min(lowBefore, lowAfter);
        return Math.Max(overBoth, highBefore - lowBefore + (highAfter - lowAfter));
    }

    /// <summary>
    /// A T wave as strong as a beat follows every beat. One that does not may be an early ectopic beat.
    /// </summary>
    private Pick WeighTWave(in Candidate wave, double sinceS)
    {
        bool isStrong = wave.Strength >= PeerShare * Beats[0].Strength;
        bool isHabit = Beats.Count > 1 && _lastTWave.Mark >= Beats[1].Mark && _lastTWave.Strength > wave.Strength / 2;
        _lastTWave = wave;
        if (!isStrong || isHabit || Beats.Count == 1)
            return Pick.NoBeat;
        return sinceS >= EarliestWideBeatS && wave.Sharpness >= SharpestLateTWave ? Pick.Beat : Pick.Doubtful;
    }

    private bool IsPWave(Recent<Candidate> waves, int age)
    {
        Candidate wave = waves[age];
        for (int i = age - 1; i >= 0 && SecondsBetween(wave, waves[i]) < EarliestPWaveS; i--)
        {
            Candidate complex = waves[i];
            double share = wave.Strength / complex.Strength;
            bool isNear = SecondsBetween(wave, complex) < UsualPWaveS;
            if (share < (isNear ? 0.7 : 0.3) && !IsBlunter(complex, wave))
                return true;

            // Beside a small complex a P wave may be as large, but it is blunter.
            bool onlyComplexIsNarrow = wave.Sharpness < NarrowSharpness && complex.Sharpness >= NarrowSharpness;
            if (isNear && share < 1.5 && onlyComplexIsNarrow && IsBlunter(wave, complex))
                return true;
        }

        return false;
    }

    /// <summary>
    /// When the ventricles stop, P waves and the tails of pacing spikes go on, and are soon the largest waves in sight.
    /// They are far smaller than the last good beats. So is a beat after a change of lead, but that is still sharp.
    /// </summary>
    private bool IsLeftInStandstill(in Candidate wave)
    {
        if (_goodBeats.Count < 3)
            return false;

        Candidate smallest = _goodBeats[0];
        for (int i = 1; i < _goodBeats.Count; i++)
        {
            if (_goodBeats[i].Strength < smallest.Strength)
                smallest = _goodBeats[i];
        }

        if (wave.Strength > 0.3 * smallest.Strength)
            return false;

        long mark = (long)wave.Mark;
        bool isPaced = _trace.SpikeRemover?.TallestBetween(mark - _trace.Samples(2), mark) > smallest.Height / 2;
        return isPaced || (IsBlunter(wave, smallest) && SecondsBetween(_goodBeats[0], wave) < StandstillMemoryS);
    }

    /// <summary>Where a wave falls between the last beat and the next stronger wave.</summary>
    private readonly record struct Timing(double SinceS, double UntilS, double UsualS)
    {
        /// <summary>
        /// From 0 for a wave that is close to either, to 1 for one that is a whole interval from both.
        /// </summary>
        public double Due => Math.Clamp((Math.Min(SinceS, UntilS) / UsualS - 0.45) / 0.4, 0, 1);

        public bool IsBeforePause => SinceS > LateTWaveS && UntilS > 1.25 * SinceS && !SplitsAnInterval;

        /// <summary>True a whole number of intervals after the last beat.</summary>
        public bool IsOnTime =>
            Due > 0 && Math.Abs(Math.IEEERemainder(SinceS / UsualS, 1)) < 0.2 && UntilS > 0.8 * UsualS;

        /// <summary>In a fast rhythm the neighbours leave no quiet from which a wave could stand out.</summary>
        public bool FillsAFastGap => UsualS < 0.6 && Math.Max(SinceS, UntilS) < 1.15 * UsualS;

        /// <summary>
        /// True if the rhythm goes on as if the wave had not been. A slow rhythm may be half of the true one.
        /// </summary>
        public bool SplitsAnInterval => UsualS < 1.2 && SinceS + UntilS < 1.15 * UsualS;
    }
}

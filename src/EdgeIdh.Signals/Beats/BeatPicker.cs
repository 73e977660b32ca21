namespace EdgeIdh.Signals.Beats;

/// <summary>
/// Decides which waves are beats. A wave is weighed against its neighbours on both sides, never against a fixed level,
/// and needs less weight the nearer it comes to when a beat is due. So a weak beat counts and a dicrotic wave does not.
/// </summary>
internal sealed class BeatPicker(BeatShape shape)
{
    /// <summary>How far past a wave the others must be known before it is judged.</summary>
    public const double LookAheadS = 1.1;

    private const double ShortestIntervalS = 0.28;
    private const double PauseIntervals = 1.4;
    private const double EchoShare = 0.88;
    private const int EchoPairs = 2;

    private readonly Recent<Candidate> _beats = new(9);

    // How strong, as a share of a beat, the strongest wave between two beats has been.
    private readonly Recent<double> _clutter = new(7);
    private readonly double _rateHz = shape.Trace.RateHz;
    private double _strongestPassedOver;
    private int _poorInARow;

    /// <summary>Tells the picker how its last choice was graded.</summary>
    public void Note(Beat beat) => _poorInARow = beat.IsGood ? 0 : _poorInARow + 1;

    /// <summary>Judges each wave once, in order. <paramref name="age"/> is its place among <paramref name="waves"/>.</summary>
    public bool Accepts(Recent<Candidate> waves, int age)
    {
        Candidate wave = waves[age];

        // After silence, or when a pulse returns far above the noise that was being picked, the past is no guide.
        if (_beats.Count > 0 && (SecondsBetween(_beats[0], wave) > 2 * Beat.LongestIntervalS || (_poorInARow >= 8 && wave.Strength > 6 * TypicalStrength())))
        {
            _beats.Clear();
            _clutter.Clear();
        }

        double strongestAhead = 0;
        double untilStrongerS = double.PositiveInfinity;
        for (int i = 0; i < age; i++)
        {
            strongestAhead = double.MaxNative(strongestAhead, waves[i].Strength);
            if (waves[i].Strength > wave.Strength)
                untilStrongerS = SecondsBetween(wave, waves[i]);
        }

        bool accepted = _beats.Count == 0
            ? wave.Strength >= shape.EarlyShare * strongestAhead
            : Follows(wave, strongestAhead, untilStrongerS) && !IsEcho(waves, age);
        if (!accepted)
        {
            _strongestPassedOver = Math.Max(_strongestPassedOver, wave.Strength);
            return false;
        }

        if (_beats.Count > 0)
            _clutter.Add(Math.Min(1, _strongestPassedOver / _beats[0].Strength));
        _beats.Add(wave);
        _strongestPassedOver = 0;
        return true;
    }

    private bool Follows(Candidate wave, double strongestAhead, double untilStrongerS)
    {
        // The middle of three, so that neither one artefact nor a sudden change of size sets the bar.
        // A lone earlier beat may have been an artefact, so it yields to a wave that has a peer ahead.
        double typical = _beats.Count == 1 && strongestAhead > wave.Strength / 2 ? _beats[0].Strength / 5 : TypicalStrength();
        double reference = Statistics.MedianInPlace([typical, _beats[0].Strength, strongestAhead]);
        double sinceS = SecondsBetween(_beats[0], wave);
        double intervalS = _beats.Count > 1 ? TypicalIntervalS() : sinceS + Math.Min(untilStrongerS, LookAheadS);
        double share = wave.Strength / reference;
        double phase = Math.Min(sinceS, untilStrongerS) / intervalS;

        // So close to a beat, only its equal is another.
        if (sinceS < ShortestIntervalS)
            return share >= 0.9;
        if (phase < 0.45)
            return share >= 0.7;

        // An ectopic beat is early and weak, but it stands clear of the usual clutter and a pause follows it.
        if (sinceS + untilStrongerS > PauseIntervals * intervalS && _clutter.Count >= 3 && share >= Math.Max(shape.LeastShare, 2.5 * _clutter.Median()))
            return true;

        double due = Math.Clamp((phase - 0.5) / 0.35, 0, 1);
        return share >= double.Lerp(shape.EarlyShare, shape.DueShare, due);
    }

    /// <summary>
    /// A tall second hump (or T wave) passes for an early beat. What gives it away is that it trails every beat alike:
    /// lower, at the same delay, and in the first half of the cycle.
    /// </summary>
    private bool IsEcho(Recent<Candidate> waves, int age)
    {
        Candidate wave = waves[age];
        Candidate beat = _beats[0];
        double delayS = SecondsBetween(beat, wave);
        if (delayS > shape.LongestEchoS || !IsLower(wave, beat))
            return false;

        double floor = 0.6 * wave.Strength;
        bool restFollows = true;
        for (int i = 0; i < age; i++)
            restFollows &= waves[i].Strength < floor || SecondsBetween(wave, waves[i]) > 1.5 * delayS;

        for (int pair = 0; pair < EchoPairs; pair++)
        {
            int later = pair == 0 ? NextOlder(waves, age, floor) : age;
            int echo = NextOlder(waves, later, floor);
            age = NextOlder(waves, echo, floor);

            // With no earlier beats to compare, the rest that follows has to decide.
            if (age >= waves.Count || SecondsBetween(waves[age], waves[later]) > Beat.LongestIntervalS)
                return pair > 0 || restFollows;

            double earlierDelayS = SecondsBetween(waves[age], waves[echo]);
            if (!IsLower(waves[echo], waves[age])
                || Math.Abs(earlierDelayS - delayS) > 0.15 * delayS
                || earlierDelayS > 0.48 * SecondsBetween(waves[age], waves[later]))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsLower(Candidate wave, Candidate beat) =>
        wave.Height < EchoShare * beat.Height || wave.Strength < EchoShare * beat.Strength;

    private static int NextOlder(Recent<Candidate> waves, int age, double leastStrength)
    {
        do
            age++;
        while (age < waves.Count && waves[age].Strength < leastStrength);
        return age;
    }

    private double TypicalStrength()
    {
        Span<double> strengths = stackalloc double[Math.Min(_beats.Count, 5)];
        for (int i = 0; i < strengths.Length; i++)
            strengths[i] = _beats[i].Strength;
        return Statistics.MedianInPlace(strengths);
    }

    private double TypicalIntervalS()
    {
        Span<double> intervalsS = stackalloc double[_beats.Count - 1];
        for (int i = 0; i < intervalsS.Length; i++)
            intervalsS[i] = SecondsBetween(_beats[i + 1], _beats[i]);
        return Math.Min(Statistics.MedianInPlace(intervalsS), Beat.LongestIntervalS);
    }

    private double SecondsBetween(in Candidate earlier, in Candidate later) => (later.Mark - earlier.Mark) / _rateHz;
}

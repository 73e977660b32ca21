namespace EdgeIdh.Signals.Beats;

/// <summary>
/// Picks a pulse's beats. A wave needs less weight the nearer it comes to when a beat is due, so a weak beat counts and
/// a dicrotic wave does not.
/// </summary>
internal sealed class PulsePicker(double rateHz) : BeatPicker(rateHz)
{
    private const double ShortestIntervalS = 0.28;
    private const double PauseIntervals = 1.4;

    // The share of a beat's strength that a wave needs when a beat is due, and in the cleanest signal.
    private const double DueShare = 0.14;
    private const double LeastShare = 0.06;

    private const double LongestEchoS = 0.7;
    private const double EchoShare = 0.88;
    private const int EchoPairs = 2;

    // How strong, as a share of a beat, the strongest wave between two beats has been.
    private readonly Recent<double> _clutter = new(7);
    private double _strongestPassedOver;

    public override Pick Preview(in Candidate wave, in Candidate previous)
    {
        double share = wave.Strength / previous.Strength;
        if (share < DueShare)
            return Pick.NoBeat;

        bool isPeer = !IsLower(wave, previous) && share < 2;
        return isPeer && SecondsBetween(previous, wave) > ShortestIntervalS ? Pick.Beat : Pick.Doubtful;
    }

    protected override Pick Choose(Recent<Candidate> waves, int age)
    {
        Candidate wave = waves[age];
        (double strongestAhead, double untilStrongerS) = LookAhead(waves, age);
        Pick pick = Pick.NoBeat;
        if (Beats.Count == 0)
        {
            _clutter.Clear();
            pick = wave.Strength >= PeerShare * strongestAhead ? Pick.Beat : Pick.NoBeat;
        }
        else if (Follows(wave, strongestAhead, untilStrongerS) && !IsEcho(waves, age))
        {
            _clutter.Add(Math.Min(1, _strongestPassedOver / Beats[0].Strength));
            pick = Pick.Beat;
        }
        else if (MayBeEctopic(wave, untilStrongerS))
        {
            pick = Pick.Doubtful;
        }

        _strongestPassedOver = pick == Pick.Beat ? 0 : Math.Max(_strongestPassedOver, wave.Strength);
        return pick;
    }

    private static bool IsLower(in Candidate wave, in Candidate beat) =>
        wave.Height < EchoShare * beat.Height || wave.Strength < EchoShare * beat.Strength;

    private static int NextOlder(Recent<Candidate> waves, int age, double leastStrength)
    {
        do
            age++;
        while (age < waves.Count && waves[age].Strength < leastStrength);
        return age;
    }

    private bool Follows(in Candidate wave, double strongestAhead, double untilStrongerS)
    {
        double sinceS = SecondsBetween(Beats[0], wave);
        double intervalS = TypicalIntervalS(sinceS, untilStrongerS);
        double share = wave.Strength / ReferenceStrength(wave, strongestAhead);
        double phase = Math.Min(sinceS, untilStrongerS) / intervalS;

        // So close to a beat, only its equal is another.
        if (sinceS < ShortestIntervalS)
            return share >= 0.9;
        if (phase < 0.45)
            return share >= 0.7;

        // An ectopic beat is early and weak, but it stands clear of the usual clutter and a pause follows it.
        bool pauseFollows = sinceS + untilStrongerS > PauseIntervals * intervalS;
        if (pauseFollows && _clutter.Count >= 3 && share >= Math.Max(LeastShare, 2.5 * _clutter.Median()))
            return true;

        double due = Math.Clamp((phase - 0.5) / 0.35, 0, 1);
        return share >= double.Lerp(PeerShare, DueShare, due);
    }

    /// <summary>Too late and too steep for a dicrotic wave, and with a pause after it: perhaps bigeminy.</summary>
    private bool MayBeEctopic(in Candidate wave, double untilStrongerS)
    {
        double sinceS = SecondsBetween(Beats[0], wave);
        return sinceS > 0.42 && untilStrongerS > 1.3 * sinceS && wave.Strength > 0.35 * Beats[0].Strength;
    }

    /// <summary>
    /// A second hump passes for a beat. What gives it away is that it trails every beat alike: lower, and at the same
    /// delay. A tall one is in the first half of the cycle. A low one may be in the middle, where it would otherwise be
    /// counted for ever once it had been counted twice.
    /// </summary>
    private bool IsEcho(Recent<Candidate> waves, int age)
    {
        Candidate wave = waves[age];
        double delayS = SecondsBetween(Beats[0], wave);
        if (delayS > LongestEchoS || !IsLower(wave, Beats[0]))
            return false;

        double leastStrength = 0.6 * wave.Strength;
        double latestPhase = wave.Strength < 0.5 * Beats[0].Strength ? 0.6 : 0.48;
        int cycleEnd = NextOlder(waves, age, leastStrength);
        for (int pair = 0; pair < EchoPairs; pair++)
        {
            int echo = NextOlder(waves, cycleEnd, leastStrength);
            int beat = NextOlder(waves, echo, leastStrength);

            // With no earlier beats to compare, the rest that follows has to decide.
            if (beat >= waves.Count || SecondsBetween(waves[beat], waves[cycleEnd]) > Beat.LongestIntervalS)
                return pair > 0 || IsQuietAfter(waves, age, 1.5 * delayS, leastStrength);

            double earlierDelayS = SecondsBetween(waves[beat], waves[echo]);
            bool isAlike = IsLower(waves[echo], waves[beat]) && Math.Abs(earlierDelayS - delayS) <= 0.15 * delayS;
            if (!isAlike || earlierDelayS > latestPhase * SecondsBetween(waves[beat], waves[cycleEnd]))
                return false;

            cycleEnd = beat;
        }

        return true;
    }

    private bool IsQuietAfter(Recent<Candidate> waves, int age, double forS, double leastStrength)
    {
        for (int i = 0; i < age; i++)
        {
            if (waves[i].Strength >= leastStrength && SecondsBetween(waves[age], waves[i]) <= forS)
                return false;
        }

        return true;
    }
}

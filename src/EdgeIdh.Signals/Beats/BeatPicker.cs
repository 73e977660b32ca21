namespace EdgeIdh.Signals.Beats;

/// <summary>What a picker makes of a wave.</summary>
internal enum Pick
{
    NoBeat,

    /// <summary>Passed over, though it may have been a beat.</summary>
    Doubtful,

    /// <summary>Taken because a beat was due. The rate relies on it only if it looks like its neighbours.</summary>
    FaintBeat,

    /// <summary>The rate relies on it if it looks like its neighbours, or keeps their time.</summary>
    Beat,

    /// <summary>A beat that stands so clear of the noise that it counts even with no twin, as an ectopic one.</summary>
    ClearBeat,
}

/// <summary>
/// Decides which waves are beats. A wave is weighed against its neighbours on both sides, never against a fixed level.
/// </summary>
internal abstract class BeatPicker(double rateHz)
{
    /// <summary>How far past a wave the others must be known before it is judged.</summary>
    public const double LookAheadS = 1.1;

    /// <summary>A wave with this share of a beat's strength is likely to be the next beat.</summary>
    protected const double PeerShare = 0.6;

    private int _poorInARow;

    /// <summary>The latest waves that were picked, newest first.</summary>
    protected Recent<Candidate> Beats { get; } = new(9);

    /// <summary>The wave most likely to be the beat after one, if it has been seen.</summary>
    public static Candidate? NextPeer(Recent<Candidate> waves, int age)
    {
        for (int i = age - 1; i >= 0; i--)
        {
            if (waves[i].Strength > PeerShare * waves[age].Strength)
                return waves[i];
        }

        return null;
    }

    public void Restart() => Beats.Clear();

    /// <summary>Judges each wave once, in order. <paramref name="age"/> is its place among the waves.</summary>
    public Pick Judge(Recent<Candidate> waves, int age)
    {
        Candidate wave = waves[age];
        if (Beats.Count > 0 && IsFreshStart(wave))
            Beats.Clear();

        Pick pick = Choose(waves, age);
        if (pick >= Pick.FaintBeat)
            Beats.Add(wave);
        return pick;
    }

    /// <summary>Tells the picker how its last choice was graded.</summary>
    public virtual void Note(Beat beat) => _poorInARow = beat.IsGood ? 0 : _poorInARow + 1;

    /// <summary>A first look at a wave that is too new to be judged, given the beat before it.</summary>
    public abstract Pick Preview(in Candidate wave, in Candidate previous);

    /// <summary>Whether the signal between two beats was in no state to show another.</summary>
    public virtual bool MayHideBeats(in Candidate earlier, in Candidate later) => false;

    protected abstract Pick Choose(Recent<Candidate> waves, int age);

    /// <summary>
    /// The strongest of the waves that follow one, and how long it is until the first that outdoes it.
    /// </summary>
    protected (double Strongest, double UntilStrongerS) LookAhead(Recent<Candidate> waves, int age)
    {
        double strongest = 0;
        double untilStrongerS = double.PositiveInfinity;
        for (int i = 0; i < age; i++)
        {
            strongest = double.MaxNative(strongest, waves[i].Strength);
            if (waves[i].Strength > waves[age].Strength)
                untilStrongerS = SecondsBetween(waves[age], waves[i]);
        }

        return (strongest, untilStrongerS);
    }

    /// <summary>The strength of a beat hereabouts.</summary>
    protected double ReferenceStrength(in Candidate wave, double strongestAhead)
    {
        // A lone earlier beat may have been an artefact, so it yields to a wave that has a peer ahead.
        bool yields = Beats.Count == 1 && strongestAhead > wave.Strength / 2;
        double typical = yields ? Beats[0].Strength / 5 : TypicalStrength();

        // The middle of three, so that neither one artefact nor a sudden change of size sets the bar.
        return Statistics.MedianInPlace([typical, Beats[0].Strength, strongestAhead]);
    }

    protected double TypicalStrength()
    {
        Span<double> strengths = stackalloc double[Math.Min(Beats.Count, 5)];
        for (int i = 0; i < strengths.Length; i++)
            strengths[i] = Beats[i].Strength;
        return Statistics.MedianInPlace(strengths);
    }

    /// <summary>
    /// The median of the last intervals; with one beat only, the time from it to the next strong wave.
    /// </summary>
    protected double TypicalIntervalS(double sinceS, double untilStrongerS)
    {
        if (Beats.Count == 1)
            return sinceS + Math.Min(untilStrongerS, LookAheadS);

        Span<double> intervalsS = stackalloc double[Beats.Count - 1];
        for (int i = 0; i < intervalsS.Length; i++)
            intervalsS[i] = SecondsBetween(Beats[i + 1], Beats[i]);
        return Math.Min(Statistics.MedianInPlace(intervalsS), Beat.LongestIntervalS);
    }

    protected double SecondsBetween(in Candidate earlier, in Candidate later) => (later.Mark - earlier.Mark) / rateHz;

    /// <summary>
    /// After silence, or when beats return far above the noise that was picked, the past is no guide.
    /// </summary>
    private bool IsFreshStart(in Candidate wave) =>
        SecondsBetween(Beats[0], wave) > 2 * Beat.LongestIntervalS
        || (_poorInARow >= 8 && wave.Strength > 6 * TypicalStrength());
}

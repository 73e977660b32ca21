namespace EdgeIdh.Signals.Beats;

/// <summary>
/// The mean heart rate of the last 12 s, in which long and short intervals both count. It is unknown unless the
/// intervals that are beyond doubt give the same rate by themselves.
/// </summary>
internal sealed class RateMeter(Role role)
{
    public const double WindowS = 12;

    /// <summary>A longer time with no beat is no interval, but a loss of the signal or of the heartbeat.</summary>
    public const double LongestPauseS = 6.5;

    private const double AgreesWithin = 0.08;
    private const double SteadyWithin = 0.12;
    private const double EdgesWithin = 0.13;

    // An ECG's beats can be counted through noise that spoils their shape. A pulse's are lost in it.
    private readonly bool _countsPoorBeats = role == Role.Ecg;
    private readonly double _sureQuality = role == Role.Ecg ? Beat.GoodQuality : Beat.ExcellentQuality;
    private readonly Recent<Counted> _beats = new(64);
    private readonly Recent<double> _unjudgedS = new(8);
    private double _previewEndsS = double.PositiveInfinity;
    private bool _isInDoubt;

    /// <summary>Unjudged beats count only straight after a sure one.</summary>
    private bool IsPreviewed => _beats[0].IsSure && !_isInDoubt;

    public void Add(Beat beat, Pick pick)
    {
        if (_beats.Count > 0 && beat.RiseS - _beats[0].TimeS > LongestPauseS)
            _beats.Clear();

        bool isSure = beat.Quality >= _sureQuality || pick == Pick.ClearBeat || IsVouchedForByTime(beat, pick);
        _beats.Add(new Counted(beat.RiseS, beat.IsGood, isSure, _isInDoubt));
        _isInDoubt = false;
    }

    /// <summary>Notes that a beat may have been missed since the last one.</summary>
    public void Doubt() => _isInDoubt = true;

    public void Restart() => _beats.Clear();

    /// <summary>
    /// Begins a list of the beats that are too new to be judged. A rate without them would be 2 s old.
    /// </summary>
    public void BeginPreview()
    {
        _unjudgedS.Clear();
        _previewEndsS = double.PositiveInfinity;
    }

    public void AddPreview(double timeS) => _unjudgedS.Add(timeS);

    /// <summary>Ends that list at a wave that may be a beat or not.</summary>
    public void EndPreview(double timeS) => _previewEndsS = timeS;

    public double? RateBpmAt(double timeS)
    {
        Tally tally = Count(timeS - WindowS);
        if (tally.SureCount < 2 || IsStale(tally, timeS))
            return null;

        // A heart repeats itself, in shape or in time. Noise does neither.
        bool repeatsShape = tally.GoodBeats >= 2 && 5 * tally.GoodBeats >= tally.Count;
        bool repeatsTime = tally.IsSteady && tally.SureCount >= 7;
        if (!repeatsShape && !repeatsTime)
            return null;

        // A few intervals of a steady rhythm speak for the rest. Those of an irregular one do not.
        bool isAllSure = tally.SureCount == tally.Count;
        if (tally.IsSteady && (isAllSure || (tally.SureS >= 3 && tally.SureCount >= 4)))
            return 60 / tally.SureMeanS;

        bool isEnough = tally.SureS >= WindowS / 2 && tally.SureS >= 0.65 * tally.TotalS;
        bool agrees = Math.Abs(tally.SureMeanS / tally.MeanS - 1) <= AgreesWithin;
        return isEnough && agrees && !HangsOnEdges(tally, timeS) ? 60 / tally.MeanS : null;
    }

    public bool IsSteadyAt(double timeS) => Count(timeS - WindowS).IsSteady;

    /// <summary>Never the last value: the rate goes when beats are away for longer than the rhythm explains.</summary>
    private bool IsStale(in Tally tally, double timeS)
    {
        double waitS = BeatDetector.DelayS + Math.Max(2, 1.5 * tally.LongestS);
        return timeS - tally.LastS > waitS || timeS - tally.LastSureS > waitS + (_countsPoorBeats ? 1.5 : 0);
    }

    /// <summary>
    /// With long pauses, the mean depends on just where the window is cut: whether the interval that began before it
    /// counts, and whether a beat that is too new to be seen has ended another.
    /// </summary>
    private bool HangsOnEdges(in Tally tally, double timeS)
    {
        double innerS = tally.TotalS - tally.CutInsideS;
        double openS = IsPreviewed ? Math.Min(timeS, _previewEndsS) - tally.LastS : 0;
        double withoutEitherS = innerS / tally.InnerCount;
        double withLongerS = (innerS + Math.Max(tally.CutWholeS, openS)) / (tally.InnerCount + 1);
        return withoutEitherS < (1 - EdgesWithin) * tally.MeanS || withLongerS > (1 + EdgesWithin) * tally.MeanS;
    }

    /// <summary>Noise spoils a beat's shape, but seldom puts a false one just where the next was due.</summary>
    private bool IsVouchedForByTime(Beat beat, Pick pick)
    {
        if (_beats.Count < 2)
            return false;

        double lastIntervalS = _beats[0].TimeS - _beats[1].TimeS;
        bool isOnTime = Math.Abs(beat.RiseS - _beats[0].TimeS - lastIntervalS) < SteadyWithin * lastIntervalS;
        bool isInSureRun = pick == Pick.Beat && _beats[0].IsSure && _beats[1].IsSure;
        return isOnTime && (beat.IsGood || (_countsPoorBeats && isInSureRun));
    }

    private Tally Count(double fromS)
    {
        var tally = new Tally(fromS);
        if (_beats.Count == 0)
            return tally;

        double earlierS = _beats[0].TimeS;
        for (int i = _unjudgedS.Count - 1; i >= 0 && IsPreviewed; i--)
        {
            tally.Add(earlierS, _unjudgedS[i], isSure: true);
            earlierS = _unjudgedS[i];
        }

        for (int i = 0; i < _beats.Count && _beats[i].TimeS > fromS; i++)
        {
            Counted beat = _beats[i];
            tally.GoodBeats += beat.IsGood ? 1 : 0;
            if (i + 1 < _beats.Count)
                tally.Add(_beats[i + 1].TimeS, beat.TimeS, beat.IsSure && _beats[i + 1].IsSure && !beat.FollowsDoubt);
        }

        return tally;
    }

    private readonly record struct Counted(double TimeS, bool IsGood, bool IsSure, bool FollowsDoubt);

    /// <summary>The window's intervals. One that began before the window counts for the part that is inside.</summary>
    private struct Tally(double fromS)
    {
        public int GoodBeats;
        public int InnerCount;
        public double Count;
        public double TotalS;
        public double LastS = double.NegativeInfinity;

        // The interval that the window's start cuts.
        public double CutWholeS;
        public double CutInsideS;

        // These are of the sure intervals alone.
        public double SureCount;
        public double SureS;
        public double ShortestS = double.PositiveInfinity;
        public double LongestS;
        public double LastSureS = double.NegativeInfinity;

        public readonly double MeanS => TotalS / Count;

        public readonly double SureMeanS => SureS / SureCount;

        public readonly bool IsSteady => LongestS - ShortestS < 2 * SteadyWithin * SureMeanS;

        public void Add(double startS, double endS, bool isSure)
        {
            double lengthS = endS - startS;
            double insideS = endS - Math.Max(startS, fromS);
            if (lengthS <= 0 || insideS <= 0)
                return;

            Count += insideS / lengthS;
            TotalS += insideS;
            LastS = Math.Max(LastS, endS);
            if (startS >= fromS)
            {
                InnerCount++;
            }
            else
            {
                CutWholeS = lengthS;
                CutInsideS = insideS;
            }

            if (!isSure)
                return;

            SureCount += insideS / lengthS;
            SureS += insideS;
            ShortestS = Math.Min(ShortestS, lengthS);
            LongestS = Math.Max(LongestS, lengthS);
            LastSureS = Math.Max(LastSureS, endS);
        }
    }
}

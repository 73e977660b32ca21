using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Methods.Feedback;

/// <summary>Ten seconds of the finger, against the session's first thirty.</summary>
/// <param name="Swing">The ring's swing, as a share of its start.</param>
internal readonly record struct ArteryStep(double RateBpm, double Swing, double ResistancePercent);

/// <summary>
/// Turns the ring and the PPG into heart rate, pulse swing and vascular resistance. Neither sensor's gain is known, so
/// all is relative to a clean start, and it starts again if the sensors are away long enough to have been refitted.
/// </summary>
internal sealed class ArteryStage
{
    private const double RateHz = MatchedChannels.RateHz;
    private const double MarkBeforeRiseS = 0.1;
    private const double RefittedAfterS = 300;
    private const double StartFromS = 5;
    private const double SettledS = 10;
    private const double StartUntilS = 30;
    private const double LeastCleanShare = 0.7;
    private const double BadBeatDoubt = 1e4;

    private readonly MatchedChannels _channels;
    private readonly BeatGate _gate;
    private readonly double _exponent;
    private readonly List<Stretch> _opening = [];
    private readonly List<Measure> _sinceStep = [];
    private readonly Recent<double> _swings = new(30);
    private readonly Recent<double> _activity = new(30);
    private Start? _start;
    private Beat? _previous;
    private double _openedS;
    private double _lastGoodS;
    private long _activitySecond;

    public ArteryStage(double rateHz, FeedbackSettings settings)
    {
        _channels = new MatchedChannels(rateHz);
        _gate = new BeatGate(_channels);
        _exponent = settings.ComplianceExponent;
    }

    /// <summary>The heart rate over the clean start; null until there is one. Its change means a new start.</summary>
    public double? StartRateBpm => _start?.RateBpm;

    /// <summary>The median swing of the last 30 good beats, or that of the start.</summary>
    public double RecentSwing => _swings.Count > 0 ? _swings.Median() : 1;

    public void Push(Role role, ReadOnlySpan<double> samples) => _channels.Push(role, samples);

    public void Tick(double timeS)
    {
        _channels.Advance();
        for (; (_activitySecond + 1) * RateHz <= _channels.Count; _activitySecond++)
        {
            if (_start is null)
                continue;

            ReadOnlySpan<double> second = _channels.Ring.Window((long)(_activitySecond * RateHz), (int)RateHz);
            _activity.Add(MeanSize(second) / _start.MeanSize);
        }

        if (_start is not null && timeS - _lastGoodS > RefittedAfterS)
            StartAgain(timeS);
    }

    /// <summary>Drops the start, and takes a new one from the beats after a time.</summary>
    public void StartAgain(double timeS)
    {
        _start = null;
        _openedS = timeS;
        _sinceStep.Clear();
        _swings.Clear();
        _activity.Clear();
    }

    /// <summary>Takes the ring's beats. Each is gated before it is filtered, so the stage runs one beat late.</summary>
    public void Add(Beat beat)
    {
        Beat? previous = _previous;
        _previous = beat;
        if (previous is not { } before || beat.RiseS - before.RiseS is < 0.2 or > Beat.LongestIntervalS)
            return;

        long first = Mark(before);
        int length = (int)(Mark(beat) - first);
        if (first + length + RateHz / 2 > _channels.Count)
            return;

        var stretch = new Stretch(first, length, _gate.IsGood(first, length, before.IsGood));
        if (stretch.IsGood)
            _lastGoodS = beat.TimeS;
        if (_start is null)
        {
            Open(stretch);
            return;
        }

        _sinceStep.Add(Filter(stretch, _start));
        if (stretch.IsGood)
            _swings.Add(_sinceStep[^1].Swing / _start.Swing);
    }

    /// <summary>The medians since the last step, or null with under four good beats or under half.</summary>
    public ArteryStep? Step()
    {
        Measure[] good = [.. _sinceStep.Where(measure => measure.Stretch.IsGood)];
        bool known = _start is not null && good.Length >= 4 && 2 * good.Length >= _sinceStep.Count;
        _sinceStep.Clear();
        if (!known)
            return null;

        double swing = Median(good, each => each.Swing) / _start!.Swing;
        double stiffening = _start.Compliance / Median(good, each => each.Compliance);
        return new ArteryStep(RateBpm(good), swing, ResistancePercent: 100 * Math.Pow(stiffening, 4 / _exponent));
    }

    /// <summary>
    /// How far the ring's last 30 s exceed its resting size, and their variance: the model's disturbance d.
    /// </summary>
    public (double Mean, double Variance) Activity()
    {
        Span<double> sizes = stackalloc double[_activity.Count];
        _activity.CopyTo(sizes);
        if (sizes.IsEmpty)
            return (0, 0);
        return (Math.Clamp(Statistics.Mean(sizes) - 1, 0, 3), Math.Min(9, Statistics.Variance(sizes)));
    }

    private static long Mark(Beat beat) => (long)Math.Round((beat.RiseS - MarkBeforeRiseS) * RateHz);

    private static double RateBpm(Measure[] measures) =>
        60 * RateHz / measures.Average(measure => measure.Stretch.Length);

    private static double Median(IEnumerable<Measure> measures, Func<Measure, double> value) =>
        Statistics.MedianInPlace([.. measures.Select(value)]);

    private static double RootMeanSquare(double[] samples) => Math.Sqrt(samples.Average(x => x * x));

    private static double MeanSize(ReadOnlySpan<double> samples)
    {
        double sum = 0;
        foreach (double sample in samples)
            sum += Math.Abs(sample);
        return sum / samples.Length;
    }

    /// <summary>Collects beats until the last 25 s are clean enough to be the start.</summary>
    private void Open(Stretch stretch)
    {
        double endS = (stretch.First + stretch.Length) / RateHz;
        double fromS = endS - (StartUntilS - StartFromS);
        _opening.Add(stretch);
        _opening.RemoveAll(each => each.First < fromS * RateHz);
        Stretch[] good = [.. _opening.Where(each => each.IsGood)];
        double leastCleanSamples = LeastCleanShare * (StartUntilS - StartFromS) * RateHz;
        if (endS - _openedS < StartUntilS || good.Sum(each => each.Length) < leastCleanSamples)
            return;

        double[] ring = [.. good.SelectMany(each => _channels.Ring.Window(each.First, each.Length).ToArray())];
        double[] ppg = [.. good.SelectMany(each => _channels.Ppg.Window(each.First, each.Length).ToArray())];
        var start = new Start(new ArteryFilter(), 1 / RootMeanSquare(ring), 1 / RootMeanSquare(ppg), MeanSize(ring));
        Measure[] measures = [.. _opening.Select(each => Filter(each, start)).Where(measure => measure.Stretch.IsGood)];
        double settledFrom = (fromS + SettledS - StartFromS) * RateHz;
        _start = start with
        {
            RateBpm = RateBpm(measures),
            Swing = Median(measures, each => each.Swing),
            Compliance = Median(measures.Where(each => each.Stretch.First >= settledFrom), each => each.Compliance),
        };
        _opening.Clear();
    }

    private Measure Filter(Stretch stretch, Start start)
    {
        ReadOnlySpan<double> ring = _channels.Ring.Window(stretch.First, stretch.Length);
        ReadOnlySpan<double> ppg = _channels.Ppg.Window(stretch.First, stretch.Length);
        double lowest = ring[0];
        double highest = ring[0];
        for (int i = 0; i < ring.Length; i++)
        {
            start.Filter.Step(ring[i] * start.RingScale, ppg[i] * start.PpgScale, stretch.IsGood ? 1 : BadBeatDoubt);
            lowest = double.MinNative(lowest, ring[i]);
            highest = double.MaxNative(highest, ring[i]);
        }

        return new Measure(stretch, highest - lowest, start.Filter.Compliance);
    }

    /// <summary>One beat's samples.</summary>
    private readonly record struct Stretch(long First, int Length, bool IsGood);

    private readonly record struct Measure(Stretch Stretch, double Swing, double Compliance);

    /// <summary>The clean start that all is relative to, and the filter that has run since.</summary>
    private sealed record Start(ArteryFilter Filter, double RingScale, double PpgScale, double MeanSize)
    {
        public double RateBpm { get; init; }

        public double Swing { get; init; }

        public double Compliance { get; init; }
    }
}

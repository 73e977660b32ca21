using System.Runtime.Intrinsics;
using EdgeIdh.Signals;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// At each of the ring's beats it averages the latest ones, takes away their outline with a taut string, runs the wave
/// filter over what is left, and reads the four features.
/// </summary>
internal sealed class RingAnalyser
{
    private const double WindowS = 60;
    private const int LeastBeatsToStart = 8;
    private const int LeastBeatsInWindow = 4;

    private readonly RingSettings _settings;
    private readonly BeatAverage _average;
    private readonly TautString _string;
    private readonly double[] _cycle;
    private readonly Recent<FittedBeat> _beats = new((int)(WindowS / RingCycles.ShortestS) + 1);
    private WaveFilter _filter;
    private WaveFilter _rival;
    private double _lastAveragedS;
    private double _nextRestartCheckS = double.NaN;

    public RingAnalyser(RingSettings settings)
    {
        _settings = settings;
        _average = new BeatAverage(settings.AveragedBeats, settings.StepsPerBeat);
        _cycle = new double[settings.StepsPerBeat];
        _string = new TautString(_cycle.Length);
        _filter = new WaveFilter(settings);
        _rival = new WaveFilter(settings);
    }

    public void Add(in RingCycle cycle)
    {
        Average(cycle);
        Span<double> residual = _cycle;
        if (_average.Count < Math.Min(LeastBeatsToStart, _settings.AveragedBeats) || !_average.TryRender(residual))
            return;

        _string.ToResidual(residual, _settings.TubeRadius);
        double share = Fit(residual, cycle.TimeS);
        _beats.Add(new FittedBeat(cycle.TimeS, Heights(residual), share));
    }

    /// <summary>Adds a cycle, and gives all that a twin of this analyser needs to follow it without fitting.</summary>
    public RingFit AddForTwin(in RingCycle cycle)
    {
        Add(cycle);
        bool isFitted = _beats.Count > 0 && _beats[0].TimeS == cycle.TimeS;
        return new RingFit(cycle.TimeS, isFitted ? _beats[0] : null, _filter.State, _nextRestartCheckS);
    }

    /// <summary>Has the effect of <see cref="Add"/>, given what a twin made of the same cycle.</summary>
    public void Follow(in RingCycle cycle, in RingFit fit)
    {
        Average(cycle);
        _filter.State = fit.Filter;
        _nextRestartCheckS = fit.NextRestartCheckS;
        if (fit.Beat is { } beat)
            _beats.Add(beat);
    }

    /// <summary>The means over the last minute's beats, or null with too few.</summary>
    public RingFeatures? FeaturesAt(double timeS)
    {
        Vector256<double> heights = default;
        double share = 0;
        int count = 0;
        for (; count < _beats.Count && _beats[count].TimeS > timeS - WindowS; count++)
        {
            heights += _beats[count].Heights;
            share += _beats[count].ExplainedShare;
        }

        if (count < LeastBeatsInWindow)
            return null;

        heights /= count;
        return new RingFeatures(heights[0], heights[1], heights[2], heights[3], share / count);
    }

    /// <summary>
    /// The present average and its fit, drawn with some number of points. It changes no later result.
    /// </summary>
    public RingBeat? LatestBeat(double timeS, int points)
    {
        if (FeaturesAt(timeS) is null || !_average.TryRender(_cycle))
            return null;

        double[] average = [.. Enumerable.Range(0, points).Select(j => ValueAt(_cycle, (double)j / points))];
        double[] residual = [.. average];
        new TautString(points).ToResidual(residual, _settings.TubeRadius);
        Waves waves = _filter.Waves;
        IEnumerable<double[]> curves = Enumerable.Range(0, Waves.Count)
            .OrderBy(i => Turns(waves.Gamma[i] - _average.SteepestRiseRad))
            .Select(i => waves with { Alpha = Vector256<double>.Zero.WithElement(i, waves.Alpha[i]) })
            .Select(one => Enumerable.Range(0, points).Select(j => one.ValueAt(Math.Tau * j / points)).ToArray());
        return new RingBeat(average, residual, [.. curves]);
    }

    private void Average(in RingCycle cycle)
    {
        // A ring that was off may be back on another finger; and no feature may draw on beats older than it claims.
        if (cycle.TimeS - _lastAveragedS > WindowS)
            _average.Clear();
        _lastAveragedS = cycle.TimeS;
        _average.Add(cycle.Signal, cycle.Start, cycle.End);
    }

    /// <summary>
    /// Runs the filter over a beat and gives the explained share. Once a minute a rival starts afresh and takes over if
    /// it fits better (our addition), since a wave that fades and returns can leave its Gaussian stranded elsewhere.
    /// </summary>
    private double Fit(ReadOnlySpan<double> residual, double timeS)
    {
        const int RivalPasses = 10;
        const double RivalMargin = 0.02;

        double share = double.NegativeInfinity;
        if (!double.IsNaN(_nextRestartCheckS))
        {
            _filter.RunBeat(residual);
            share = _filter.Waves.ExplainedShare(residual);
            if (timeS < _nextRestartCheckS)
                return share;
        }

        _nextRestartCheckS = timeS + WindowS;
        _rival.Start(FirstGuess.From(residual, _settings), residual[0]);
        for (int pass = 0; pass < RivalPasses; pass++)
            _rival.RunBeat(residual);

        double rivalShare = _rival.Waves.ExplainedShare(residual);
        if (rivalShare <= share + RivalMargin)
            return share;

        (_filter, _rival) = (_rival, _filter);
        return rivalShare;
    }

    private Vector256<double> Heights(ReadOnlySpan<double> residual)
    {
        Span<double> sinceRise = stackalloc double[Waves.Count];
        Span<double> heights = stackalloc double[Waves.Count];
        for (int i = 0; i < Waves.Count; i++)
        {
            double centreRad = _filter.Waves.Gamma[i];
            heights[i] = Math.Max(0, ValueAt(residual, Turns(centreRad)));

            // A Gaussian with no wave under it may lie anywhere. It goes last, so as not to renumber the real waves.
            bool hasFaded = heights[i] < 0.1 * _settings.TubeRadius;
            sinceRise[i] = Turns(centreRad - _average.SteepestRiseRad) + (hasFaded ? 1 : 0);
        }

        sinceRise.Sort(heights);
        return Vector256.Create<double>(heights);
    }

    private static double ValueAt(ReadOnlySpan<double> cycle, double turns)
    {
        double position = turns * cycle.Length;
        int step = (int)position;
        return double.Lerp(cycle[step % cycle.Length], cycle[(step + 1) % cycle.Length], position - step);
    }

    private static double Turns(double rad) => rad / Math.Tau - Math.Floor(rad / Math.Tau);
}

internal readonly record struct FittedBeat(double TimeS, Vector256<double> Heights, double ExplainedShare);

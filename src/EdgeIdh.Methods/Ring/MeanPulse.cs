namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The mean of some pulses, each scaled to a height of 1, by the time since their rise. Reflections keep their time
/// when the heart speeds up, and only the end of the pulse is cut off, so the pulses are not stretched to one length.
/// </summary>
internal sealed class MeanPulse
{
    private const double StepS = 0.01;
    private const int MostSteps = 80;

    // A bend is measured over 30 ms on each side: long enough to pass over noise, and short beside a wave.
    private const int BendSteps = 3;
    private const double PastPeakShare = 0.9;

    // Rises are averaged, and not levels, so that the mean has no step where the shorter pulses end.
    private readonly double[] _riseSums = new double[MostSteps];
    private readonly double[] _weights = new double[MostSteps];
    private double _logHeightSum;

    /// <summary>How many pulses it holds, counting each by what is left of its weight.</summary>
    public double Count => _weights[0];

    /// <summary>The pulses' usual height in the signal's unit.</summary>
    public double Height => Math.Exp(_logHeightSum / Count);

    /// <summary>The steps that at least half of the pulses reach.</summary>
    public int Steps
    {
        get
        {
            int steps = 0;
            while (steps < MostSteps && _weights[steps] > Count / 2)
                steps++;
            return steps;
        }
    }

    public void Add(in RingCycle cycle)
    {
        double samplesPerStep = (cycle.End - cycle.Start) * StepS / cycle.LengthS;
        int steps = Math.Min(MostSteps, (int)(cycle.LengthS / StepS));
        double before = cycle.Signal.Interpolate(cycle.Start);
        for (int step = 0; step < steps; step++)
        {
            double value = cycle.Signal.Interpolate(cycle.Start + (step + 1) * samplesPerStep);
            _riseSums[step] += (value - before) / cycle.Height;
            _weights[step]++;
            before = value;
        }

        _logHeightSum += Math.Log(cycle.Height);
    }

    /// <summary>Keeps a share of the weight of every pulse so far. With 0 it is empty again.</summary>
    public void Fade(double keptShare)
    {
        for (int step = 0; step < MostSteps; step++)
        {
            _riseSums[step] *= keptShare;
            _weights[step] *= keptShare;
        }

        _logHeightSum *= keptShare;
    }

    /// <summary>
    /// How plain the late waves of this pulse and of an earlier one are. Both are measured over the same stretch, up to
    /// where the shorter ends, so a change of heart rate takes as much from each.
    /// </summary>
    public (double Now, double Earlier) LateWavesBeside(MeanPulse earlier)
    {
        int steps = Math.Min(Steps, earlier.Steps);
        Span<double> now = Draw(stackalloc double[steps + 1]);
        Span<double> before = earlier.Draw(stackalloc double[steps + 1]);
        int from = SteepestFall(before);
        return (LateWaves(now, from), LateWaves(before, from));
    }

    /// <summary>Where the main wave first falls most steeply. What follows is run-off and reflections.</summary>
    private static int SteepestFall(ReadOnlySpan<double> pulse)
    {
        int peak = 0;
        for (int step = 1; step < pulse.Length; step++)
        {
            if (pulse[step] > pulse[peak])
                peak = step;
        }

        int fall = peak + 1;
        while (fall < pulse.Length - 1 && (pulse[fall] > PastPeakShare * pulse[peak] || Crest(pulse, fall, 1) > 0))
            fall++;
        return fall;
    }

    /// <summary>
    /// A pulse with no reflections runs off in a curve that only bends upwards, so every downward bend is a crest.
    /// Their sum is given as a multiple of the steepest rise, since a faster heart sharpens rise and crests alike.
    /// </summary>
    private static double LateWaves(ReadOnlySpan<double> pulse, int from)
    {
        double steepestRise = 0;
        for (int step = 1; step < pulse.Length; step++)
            steepestRise = Math.Max(steepestRise, pulse[step] - pulse[step - 1]);

        double crests = 0;
        for (int step = from + BendSteps; step < pulse.Length - BendSteps; step++)
            crests += Math.Max(0, Crest(pulse, step, BendSteps));
        return crests / steepestRise;
    }

    /// <summary>Positive where the pulse bends downwards.</summary>
    private static double Crest(ReadOnlySpan<double> pulse, int step, int reach) =>
        2 * pulse[step] - pulse[step - reach] - pulse[step + reach];

    private Span<double> Draw(Span<double> pulse)
    {
        pulse[0] = 0;
        for (int step = 1; step < pulse.Length; step++)
            pulse[step] = pulse[step - 1] + _riseSums[step - 1] / _weights[step - 1];
        return pulse;
    }
}

namespace EdgeIdh.Simulation;

/// <summary>
/// One recorded pulse, kept as the inflow that would raise it in the elastic arteries. At its own heart rate that gives
/// the same pulse back. At another, the pulse runs off for a longer or shorter time, as a real one does.
/// </summary>
public sealed class PulseShape
{
    private const double ShortestS = 0.3;
    private const double LongestS = 1.5;

    /// <param name="beat">Evenly spaced samples, in any unit, from one foot up to the next.</param>
    public PulseShape(string name, ReadOnlySpan<double> beat, double durationS)
    {
        if (durationS is not (>= ShortestS and <= LongestS))
            throw new ArgumentException($"{name} must last from {ShortestS} to {LongestS} s.", nameof(durationS));

        Name = name;
        HeartRateBpm = 60 / durationS;
        double[] pulse = ByTheMillisecond(beat, durationS);
        double height = pulse.Max() - pulse.Min();
        if (!(double.IsFinite(pulse.Sum()) && height > 0))
            throw new ArgumentException($"{name} is flat, or has missing samples.", nameof(beat));

        double[] inflow = InflowOf([.. pulse.Select(value => value / height)]);
        int peak = Array.IndexOf(pulse, pulse.Max());
        int pastPeak = Array.FindIndex(inflow, peak, value => value <= 0);
        Echoes = [.. inflow.Select((value, ms) => pastPeak >= 0 && ms > pastPeak ? Math.Max(0, value) : 0)];
        Direct = [.. inflow.Zip(Echoes, (whole, echo) => whole - echo)];
    }

    public string Name { get; }

    internal double HeartRateBpm { get; }

    /// <summary>The inflow that makes the main wave, in pulse heights a second, by the millisecond.</summary>
    internal double[] Direct { get; }

    /// <summary>The rest of the inflow: whatever lifts the pulse again after its peak.</summary>
    internal double[] Echoes { get; }

    private static double[] ByTheMillisecond(ReadOnlySpan<double> beat, double durationS)
    {
        double[] pulse = new double[(int)(1000 * durationS)];
        for (int ms = 0; ms < pulse.Length && beat.Length > 0; ms++)
        {
            double position = (double)ms * beat.Length / pulse.Length;
            int before = (int)position;
            pulse[ms] = double.Lerp(beat[before], beat[(before + 1) % beat.Length], position - before);
        }

        return pulse;
    }

    private static double[] InflowOf(double[] pulse)
    {
        double[] inflow = new double[pulse.Length];
        for (int ms = 0; ms < pulse.Length; ms++)
        {
            double risePerS = 1000 * (pulse[(ms + 1) % pulse.Length] - pulse[ms]);
            inflow[ms] = risePerS + pulse[ms] / Arteries.EmptyingS;
        }

        // A recording's zero is arbitrary. Nothing flows in late in diastole, and that fixes it.
        double late = inflow[(int)(0.75 * inflow.Length)..(int)(0.95 * inflow.Length)].Average();
        return [.. inflow.Select(value => value - late)];
    }
}

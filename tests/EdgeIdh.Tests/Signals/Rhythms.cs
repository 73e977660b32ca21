namespace EdgeIdh.Tests.Signals;

/// <summary>Single beats, as functions of the time since each, and the means to lay them out in a rhythm.</summary>
internal static class Rhythms
{
    /// <summary>Two minutes of beats, at intervals that repeat.</summary>
    public static double[] Times(params double[] intervalsS)
    {
        List<double> timesS = [0.4];
        while (timesS[^1] < 120)
            timesS.Add(timesS[^1] + intervalsS[(timesS.Count - 1) % intervalsS.Length]);
        return [.. timesS];
    }

    public static Func<double, double> Lay(double[] timesS, Func<double, double> beat) => t =>
    {
        int next = ~Array.BinarySearch(timesS, t + 0.40001);
        double sum = 0;
        for (int i = next - 1; i >= 0 && t - timesS[i] < 1.3; i--)
            sum += beat(t - timesS[i]);
        return sum;
    };

    public static double Normal(double t) =>
        0.12 * Synthetic.Bump(t, -0.16, 0.025)
        + Synthetic.Bump(t, 0, 0.011)
        - 0.2 * Synthetic.Bump(t, 0.03, 0.01)
        + 0.25 * Synthetic.Bump(t, 0.25, 0.045);

    public static double Paced(double t) => -Synthetic.Bump(t, 0.07, 0.028) + 0.4 * Synthetic.Bump(t, 0.34, 0.06);

    /// <summary>One sample or 2 ms of a pacemaker's pulse, and the tail as its electrode recovers.</summary>
    public static double Spike(double t, double rateHz)
    {
        double widthS = Math.Max(0.002, 1 / rateHz);
        double sinceS = t + 1e-6;
        if (sinceS < 0)
            return 0;
        return sinceS < widthS ? 5 : -0.25 * Math.Exp(-sinceS / 0.02);
    }

    public static double Pulse(double t) =>
        Synthetic.Bump(t, 0.3, t < 0.3 ? 0.05 : 0.1) + 0.3 * Synthetic.Bump(t, 0.58, 0.08);
}

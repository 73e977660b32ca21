namespace EdgeIdh.Tests.Support;

/// <summary>Signals in closed form, which share nothing with the simulator.</summary>
internal static class Synthetic
{
    public static double[] Sample(double rateHz, double durationS, Func<double, double> at) =>
        [.. Enumerable.Range(0, (int)Math.Round(rateHz * durationS)).Select(i => at(i / rateHz))];

    public static double Bump(double x, double centre, double width) => Math.Exp(-0.5 * Math.Pow((x - centre) / width, 2));

    /// <summary>A pulse that peaks a fifth of the way through each beat, with a second hump.</summary>
    public static double Pulse(double timeS, double bpm, double hump = 0.3)
    {
        double phase = timeS * bpm / 60 % 1;
        return Bump(phase, 0.2, 0.065) + hump * Bump(phase, 0.52, 0.08);
    }

    /// <summary>An ECG whose R peaks fall a third of the way through each beat.</summary>
    public static double Ecg(double timeS, double bpm, double tWave = 0.3)
    {
        double beatS = 60 / bpm, sinceS = Math.IEEERemainder(timeS - beatS / 3, beatS), tAtS = 0.26 * Math.Sqrt(beatS);
        return Bump(sinceS, 0, 0.01) - 0.2 * Bump(sinceS, 0.03, 0.01) + tWave * (Bump(sinceS, tAtS, 0.04) + Bump(sinceS + beatS, tAtS, 0.04));
    }

    /// <summary>A pulse with a dicrotic wave and two reflections, which <paramref name="level"/> scales.</summary>
    public static double RingPulse(double timeS, double bpm, double level)
    {
        double rad = Math.Tau * (timeS * bpm / 60 % 1);
        return Bump(rad, 1.2, rad < 1.2 ? 0.28 : 0.55) + 0.3 * Bump(rad, 2.9, 0.28) + level * (0.08 * Bump(rad, 4.1, 0.2) + 0.05 * Bump(rad, 5.2, 0.2));
    }

    public static double Pump(double timeS, double hz, double overtone = 0.4) =>
        10 * Math.Sin(Math.Tau * hz * timeS) + 10 * overtone * Math.Sin(2 * Math.Tau * hz * timeS + 1);
}

using System.Numerics;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Signals;

namespace EdgeIdh.Hardware.Service;

/// <summary>Judges one input's rails, noise and mains hum, whether or not a pulse is on it.</summary>
internal static class InputCheck
{
    // Our choices. The limit is a fiftieth of a usual ring pulse, and 2 mmHg on a line; hum on an ECG is ordinary.
    private const double MostMillivolts = 10, MostEcgMillivolts = 100, MostRailedShare = 0.01;

    public static Finding Judge(Input input, double[] codes, double rateHz)
    {
        string check = input.Channel.Name;
        double[] volts = [.. codes.Where(double.IsFinite).Select(input.Volts)];
        if (volts.Length < rateHz)
            return Finding.Of(check, $"No samples came from {input.Terminal}.", "Check its wiring and power.");

        double railed = (double)codes.Count(code => double.IsFinite(code) && !input.IsInRange(code)) / volts.Length;
        int mainsHz = HumV(volts, rateHz, 60) > HumV(volts, rateHz, 50) ? 60 : 50;
        double humV = HumV(volts, rateHz, mainsHz);
        double noiseV = NoiseV(volts, mainsHz / rateHz);
        double limitV = (input.Settings.Role == Role.Ecg ? MostEcgMillivolts : MostMillivolts) / 1000;
        string small = input.RawUnit == "V" ? "mV" : "nA";
        string found = $"On {input.Terminal}: {Statistics.Mean(volts):0.000} {input.RawUnit}, " +
            $"noise {1000 * noiseV:0.0} {small}, hum {1000 * humV:0.0} {small} at {mainsHz} Hz.";
        Finding Fail(string remedy) => Finding.Of(check, found, remedy);

        if (railed > MostRailedShare)
        {
            return Fail(
                $"It is on a rail {100 * railed:0}% of the time: " +
                "check the sensor's cable and supply, and the converter's range.");
        }

        if (humV > limitV)
        {
            return Fail(
                "There is too much hum: " +
                "connect the cable's screen at the amplifier, and move it away from mains leads.");
        }

        if (noiseV > limitV)
            return Fail("There is too much noise: check that the input is connected, and its ground.");

        const string Stuck = "It never changes, so it may be stuck: disturb the sensor, and watch it with --watch.";
        return Finding.Of(check, found, volts.Min() == volts.Max() ? Stuck : null, Health.Warn);
    }

    /// <summary>
    /// The rms at one frequency. Windows of a fifth of a second hold whole cycles of both 50 and 60 Hz, and forgive the
    /// grid's drift.
    /// </summary>
    private static double HumV(double[] volts, double rateHz, int hz)
    {
        int length = (int)Math.Round(rateHz / 5);
        return Math.Sqrt(volts.Chunk(length).Where(window => window.Length == length).Average(window =>
        {
            // The Hann window keeps a pulse's slow slopes from leaking in.
            double mean = Statistics.Mean(window);
            Complex sum = 0;
            for (int i = 0; i < length; i++)
            {
                double weighted = (window[i] - mean) * (1 - Math.Cos(Math.Tau * i / length));
                sum += Complex.FromPolarCoordinates(weighted, Math.Tau * hz * i / rateHz);
            }

            return 2 * Math.Pow(sum.Magnitude / length, 2);
        }));
    }

    /// <summary>The rms of white noise, seen through a filter that is blind to straight lines and the mains.</summary>
    private static double NoiseV(double[] volts, double mainsCyclesPerSample)
    {
        double c = 2 * Math.Cos(Math.Tau * mainsCyclesPerSample);
        double[] taps = [1, -2 - c, 2 + 2 * c, -2 - c, 1];
        double Filtered(int at) => taps.Select((tap, k) => tap * volts[at + k]).Sum();

        double power = Enumerable.Range(0, volts.Length - taps.Length).Average(at => Math.Pow(Filtered(at), 2));
        return Math.Sqrt(power / taps.Sum(tap => tap * tap));
    }
}

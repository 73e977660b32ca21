using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Converters;
using EdgeIdh.Hardware.Cuffs;
using EdgeIdh.Hardware.Panel;
using EdgeIdh.Hardware.Sampling;

namespace EdgeIdh.Hardware.Service;

/// <summary>Tries everything that is fitted, through the drivers that a session uses. One failure does not hide the rest.</summary>
public sealed class Checkup(IBoard board, HardwareSettings settings, string dataPath, CancellationToken cancellation)
{
    // A crystal is good to 0.01%, but five seconds of polls can measure it only to about 0.1%.
    private const double MostRateError = 0.01, MostJitterMs = 2;

    private static readonly TimeSpan Sampled = TimeSpan.FromSeconds(5), CuffWithin = TimeSpan.FromSeconds(20), CalibrationLasts = TimeSpan.FromDays(180);

    public IEnumerable<Finding> Run()
    {
        yield return BoardChecks.Model(board);
        foreach (Finding finding in CheckSensors())
            yield return finding;

        // Straight after sampling, while the supply has been under load.
        yield return BoardChecks.Supply(board);
        if (settings.Inputs.Any(input => input.IsLine))
            yield return Finding.Try("calibration", CheckCalibration);
        yield return Finding.Try("panel", CheckPanel);
        yield return Finding.Try("cuff", CheckCuff);
        yield return BoardChecks.Clock(board);
    }

    private List<Finding> CheckSensors()
    {
        List<Finding> sampled = [];
        Finding converter = Finding.Try("converter", () =>
        {
            using var sensors = new Sensors(board, settings);
            if (settings.Converter == ConverterKind.None)
                return Finding.Of("converter", $"{sensors.Identity}.", null);

            var capture = Capture.Take(sensors, Sampled, cancellation);
            if (capture.Failure is { } failure)
                return Finding.Of("converter", $"{sensors.Identity}: it will not scan ({failure}).", "Switch the unit off and on.");

            sampled.Add(CheckRate(capture, sensors.Converter));
            sampled.AddRange(sensors.Inputs.Select((input, i) => InputCheck.Judge(input, capture.Codes[i], sensors.Layout.RateHz)));
            return Finding.Of("converter", $"{sensors.Identity}.", sensors.Caution, Health.Warn);
        });
        return [converter, .. sampled];
    }

    private static Finding CheckRate(Capture capture, IConverter converter)
    {
        string timing = converter.Timing is { } t ? $", resampled from {t.ReadsHz:0} reads a second with {t.JitterMs:0.00} ms of jitter and {t.LongestMs:0.0} ms at worst" : "";
        return Finding.Of(
            "sample_rate",
            $"{(double.IsFinite(capture.TrueRateHz) ? $"{capture.TrueRateHz:0.0}" : "0")} Hz for {converter.RateHz:0.#}{timing}; {capture.LostScans} lost.",
            capture.LostScans > 0 || converter.Timing?.JitterMs > MostJitterMs ? "Sampling is not steady: stop other programs, and check the converter's seating and supply."
            : !(Math.Abs(capture.TrueRateHz / converter.RateHz - 1) <= MostRateError) ? "The converter's clock is wrong, and every heart rate would be: check its clock source, or replace it."
            : null);
    }

    private Finding CheckCalibration()
    {
        var calibration = Calibration.Load(dataPath);
        (string Name, TransducerCalibration? Found)[] lines = [.. settings.Inputs.Where(input => input.IsLine).Select(input => (input.Role.Name(), calibration.Of(input)))];
        static string Day(DateTimeOffset? at) => at is null ? "never" : $"{at:yyyy-MM-dd}";
        return Finding.Of(
            "calibration",
            $"{string.Join("; ", lines.Select(line => $"{line.Name} zeroed {Day(line.Found?.Zeroed)}, spanned {Day(line.Found?.Spanned)}"))}.",
            lines.All(line => board.Time.GetUtcNow() - line.Found?.Spanned < CalibrationLasts) ? null : "Run 'edgeidh calibrate', and again every six months.",
            Health.Warn);
    }

    private Finding CheckPanel()
    {
        if (settings.Panel is null)
            return Finding.Of("panel", "None is fitted, so this chair cannot alarm without the network.", "Fit one before it is used on a patient.", Health.Warn);

        using var panel = new FrontPanel(board, settings.Panel);
        WaitUntil(() => false, FrontPanel.SelfTest);
        return new Finding("panel", panel.Fault is null ? Health.Pass : Health.Fail, panel.Fault ?? "The GPIO chip took the self-test. You should have seen green with cyan, yellow and red, and heard each.");
    }

    private Finding CheckCuff()
    {
        using ICuffDevice? cuff = Instruments.OpenCuff(board, settings);
        if (cuff is null)
            return Finding.Of("cuff", "None is set up, so readings are typed.", null);

        WaitUntil(() => cuff.IsReady || cuff.Fault is not null, CuffWithin);
        return Finding.Of("cuff", $"{cuff.Identity}.", cuff.IsReady ? null : cuff.Fault ?? "It does not answer: check its power.");
    }

    private void WaitUntil(Func<bool> done, TimeSpan longest)
    {
        for (long since = board.Time.GetTimestamp(); !done() && board.Time.GetElapsedTime(since) < longest; board.Sleep(TimeSpan.FromMilliseconds(50)))
            cancellation.ThrowIfCancellationRequested();
    }
}

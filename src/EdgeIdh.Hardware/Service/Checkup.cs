using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Converters;
using EdgeIdh.Hardware.Cuffs;
using EdgeIdh.Hardware.Panel;
using EdgeIdh.Hardware.Sampling;

namespace EdgeIdh.Hardware.Service;

/// <summary>Tries everything that is fitted, through a session's drivers. One failure does not hide the rest.</summary>
/// <param name="hasNetworkTime">Whether the board's clock has been set from a time server.</param>
public sealed class Checkup(
    IBoard board, HardwareSettings settings, string dataPath, bool hasNetworkTime, CancellationToken cancellation)
{
    // A crystal is good to 0.01%, but five seconds of polls can measure it only to about 0.1%.
    private const double MostRateError = 0.01, MostJitterMs = 2;

    private static readonly TimeSpan Sampled = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan CuffWithin = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan CalibrationLasts = TimeSpan.FromDays(180);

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
        yield return BoardChecks.Clock(board, hasNetworkTime);
        if (BoardChecks.ClockBattery(board) is { } battery)
            yield return battery;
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
            {
                string found = $"{sensors.Identity}: it will not scan ({failure}).";
                return Finding.Of("converter", found, "Switch the unit off and on.");
            }

            sampled.Add(CheckRate(capture, sensors.Converter));
            foreach ((int i, Input input) in sensors.Inputs.Index())
                sampled.Add(InputCheck.Judge(input, capture.Codes[i], sensors.Layout.RateHz));
            return Finding.Of("converter", $"{sensors.Identity}.", sensors.Caution, Health.Warn);
        });
        return [converter, .. sampled];
    }

    private static Finding CheckRate(Capture capture, IConverter converter)
    {
        string rate = double.IsFinite(capture.TrueRateHz) ? $"{capture.TrueRateHz:0.0}" : "0";
        string found = $"{rate} Hz for {converter.RateHz:0.#}";
        if (converter.Timing is { } timing)
        {
            found += $", resampled from {timing.ReadsHz:0} reads a second " +
                $"with {timing.JitterMs:0.00} ms of jitter and {timing.LongestMs:0.0} ms at worst";
        }

        return Finding.Of("sample_rate", $"{found}; {capture.LostScans} lost.", RateRemedy(capture, converter));
    }

    private static string? RateRemedy(Capture capture, IConverter converter)
    {
        if (capture.LostScans > 0 || converter.Timing?.JitterMs > MostJitterMs)
            return "Sampling is not steady: stop other programs, and check the converter's seating and supply.";
        if (Math.Abs(capture.TrueRateHz / converter.RateHz - 1) <= MostRateError)
            return null;
        return "The converter's clock is wrong, and every heart rate would be: check its clock source, or replace it.";
    }

    private Finding CheckCalibration()
    {
        static string Day(DateTimeOffset? at) => at is null ? "never" : $"{at:yyyy-MM-dd}";

        var calibration = Calibration.Load(dataPath);
        List<string> dates = [];
        bool allRecent = true;
        foreach (InputSettings line in settings.Inputs.Where(input => input.IsLine))
        {
            TransducerCalibration? found = calibration.Of(line);
            dates.Add($"{line.Role.Name()} zeroed {Day(found?.Zeroed)}, spanned {Day(found?.Spanned)}");
            allRecent &= board.Time.GetUtcNow() - found?.Spanned < CalibrationLasts;
        }

        string? remedy = allRecent ? null : "Run 'edgeidh calibrate', and again every six months.";
        return Finding.Of("calibration", $"{string.Join("; ", dates)}.", remedy, Health.Warn);
    }

    private Finding CheckPanel()
    {
        const string Missing = "None is fitted, so this chair cannot alarm without the network.";
        const string Passed =
            "The GPIO chip took the self-test. You should have seen green with cyan, yellow and red, and heard each.";

        if (settings.Panel is null)
            return Finding.Of("panel", Missing, "Fit one before it is used on a patient.", Health.Warn);

        using var panel = new FrontPanel(board, settings.Panel);
        WaitUntil(() => false, FrontPanel.SelfTest);
        return panel.Fault is { } fault ? new("panel", Health.Fail, fault) : new("panel", Health.Pass, Passed);
    }

    private Finding CheckCuff()
    {
        using ICuffDevice? cuff = Instruments.OpenCuff(board, settings, new CuffClock(board.Time));
        if (cuff is null)
            return Finding.Of("cuff", "None is set up, so readings are typed.", null);

        WaitUntil(() => cuff.IsReady || cuff.Fault is not null, CuffWithin);
        string remedy = cuff.Fault ?? "It does not answer: check its power.";
        return Finding.Of("cuff", $"{cuff.Identity}.", cuff.IsReady ? null : remedy);
    }

    private void WaitUntil(Func<bool> done, TimeSpan longest)
    {
        long since = board.Time.GetTimestamp();
        while (!done() && board.Time.GetElapsedTime(since) < longest)
        {
            cancellation.ThrowIfCancellationRequested();
            board.Sleep(TimeSpan.FromMilliseconds(50));
        }
    }
}

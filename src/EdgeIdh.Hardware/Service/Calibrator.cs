using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Signals;

namespace EdgeIdh.Hardware.Service;

/// <summary>Measures the zero and span of pressure transducers, and refuses what can only be a mistake.</summary>
/// <param name="sensors">Opened with the nominal settings, which the results are judged against.</param>
public sealed class Calibrator(Sensors sensors, CancellationToken cancellation)
{
    // Our choices: well outside a sound transducer's error, and well inside what a line that is still connected gives.
    private const double SteadyMmHg = 2, MostZeroErrorMmHg = 25, MostSlopeError = 0.1, LeastSpanMmHg = 100;

    private static readonly TimeSpan Averaged = TimeSpan.FromSeconds(3);

    /// <summary>With the transducers open to the air.</summary>
    /// <param name="only">Null for every line.</param>
    public Calibration Zero(Calibration before, Role? only)
    {
        Calibration after = before;
        foreach ((InputSettings line, double volts) in Measure(only))
        {
            double errorMmHg = (volts - line.ZeroV) * line.UnitsPerV;
            if (Math.Abs(errorMmHg) > MostZeroErrorMmHg)
            {
                throw Refusal(
                    line, $"it reads {errorMmHg:0} mmHg, too far from zero. Open it to the air, or replace it");
            }

            TransducerCalibration earlier = before.Of(line) ?? new(line.Channel, 0, default);
            after = after.With(line.Role, earlier with { ZeroV = Math.Round(volts, 6), Zeroed = Now() });
        }

        return after;
    }

    /// <summary>With a known pressure held on one transducer.</summary>
    public Calibration Span(Calibration before, Role role, double appliedMmHg)
    {
        if (!(Math.Abs(appliedMmHg) >= LeastSpanMmHg))
        {
            throw new BadInputException(
                $"--mmhg: {appliedMmHg} is too near zero to give a slope. " +
                $"Apply at least {LeastSpanMmHg} mmHg, of pressure or of vacuum.");
        }

        (InputSettings line, double volts) = Measure(role).Single();
        TransducerCalibration zeroed = before.Of(line)
            ?? throw Refusal(line, "it has no zero yet. Run 'edgeidh calibrate zero' first");
        double mmHgPerV = appliedMmHg / (volts - zeroed.ZeroV);
        if (Math.Abs(mmHgPerV / line.UnitsPerV - 1) <= MostSlopeError)
            return before.With(role, zeroed with { MmHgPerV = Math.Round(mmHgPerV, 4), Spanned = Now() });

        const string Remedy = "Check the sign, the gauge and the transducer's type";
        double readMmHg = (volts - zeroed.ZeroV) * line.UnitsPerV;
        throw Refusal(line, $"it reads {readMmHg:0} mmHg where {appliedMmHg} is applied. {Remedy}");
    }

    private static BadInputException Refusal(InputSettings line, string why) =>
        new($"{line.Role.Name()}, channel {line.Channel}: {why}. Nothing was saved.");

    private DateTimeOffset Now() =>
        DateTimeOffset.FromUnixTimeSeconds(sensors.Board.Time.GetUtcNow().ToUnixTimeSeconds());

    private List<(InputSettings Line, double Volts)> Measure(Role? only)
    {
        bool IsWanted(InputSettings input) => input.IsLine && (only is null || only == input.Role);

        List<(int Index, Input Item)> lines = [.. sensors.Inputs.Index().Where(pair => IsWanted(pair.Item.Settings))];
        if (lines.Count == 0)
        {
            string subject = only is { } role ? $"{role.Name()} is not" : "no input is";
            throw new BadInputException(
                $"hardware.inputs: {subject} a line pressure with a channel. Give it one first.");
        }

        var capture = Capture.Take(sensors, Averaged, cancellation);
        if (capture.Codes[0].Length < sensors.Layout.RateHz)
        {
            throw new BadInputException(
                $"{sensors.Identity}: it gave too few samples. Run 'edgeidh doctor'. Nothing was saved.");
        }

        return [.. lines.Select(line => (line.Item.Settings, SteadyVolts(line.Item, capture.Codes[line.Index])))];
    }

    private static double SteadyVolts(Input line, double[] codes)
    {
        if (!codes.All(line.IsInRange))
            throw Refusal(line.Settings, "it is at the end of its range. Check its cable and its 5 V supply");

        double scatterMmHg = Math.Sqrt(Statistics.Variance(codes)) / Math.Abs(line.Steps.CountsPerUnit);
        if (scatterMmHg <= SteadyMmHg)
            return line.Volts(Statistics.Mean(codes));
        throw Refusal(
            line.Settings, $"it varies by {scatterMmHg:0.0} mmHg. Stop the pump, look for a leak, and let it settle");
    }
}

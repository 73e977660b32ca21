using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Roles;

/// <summary>
/// Whether the values of a pressure that has no unit can be mmHg. In volts or kPa, no alarm would be right.
/// </summary>
internal sealed class PressureScale(RoleChannel chosen)
{
    // Our choices. No patient's pressure reaches 35 in kPa, and no amplifier's output reaches 10 in volts.
    private const double LeastOfPatientMmHg = 35;
    private const double LeastOfCircuitMmHg = 10;
    private const double MostOfPatientMmHg = 400;
    private const double MostOfCircuitMmHg = 800;

    // A line may be open to the air for most of a recording.
    private const double LeastShare = 0.02;
    private const int EnoughValues = 2000;

    private long _below;
    private long _within;
    private long _above;
    private double _least = double.PositiveInfinity;
    private double _most = double.NegativeInfinity;

    private bool IsProved => _within >= EnoughValues && IsPossible;

    /// <summary>
    /// A transducer that is open or unplugged throughout shows no scale, and is left to its own alarm.
    /// </summary>
    private bool IsIdle => _least >= _most && _most <= 0;

    private bool IsPossible => IsIdle || (_within > _above && _within >= LeastShare * (_below + _within + _above));

    /// <summary>Reads as much of the file as it takes to be sure.</summary>
    /// <param name="open">Opens the file afresh.</param>
    /// <exception cref="BadInputException">Some channel's values cannot be mmHg.</exception>
    public static void Check(string path, IEnumerable<RoleChannel> channels, Func<ISignalFile> open)
    {
        PressureScale[] scales =
            [.. channels.Where(each => each.IsUnitAssumed).Select(each => new PressureScale(each))];
        if (scales.Length == 0)
            return;

        using ISignalFile file = open();
        while (!scales.All(scale => scale.IsProved) && file.TryRead(out double[][]? samples, out int frames))
        {
            if (samples is not null)
                Array.ForEach(scales, scale => scale.Add(samples, frames));
        }

        if (Array.Find(scales, scale => !scale.IsPossible) is { } impossible)
            throw impossible.Refusal(path);
    }

    private void Add(double[][] samples, int frames)
    {
        bool isCircuit = chosen.Role is Role.ArterialLine or Role.VenousLine;
        foreach (double value in samples[chosen.Index].AsSpan(0, frames * chosen.Channel.SamplesPerFrame))
        {
            if (double.IsNaN(value))
                continue;

            _least = Math.Min(_least, value);
            _most = Math.Max(_most, value);
            double size = isCircuit ? Math.Abs(value) : value;
            if (size < (isCircuit ? LeastOfCircuitMmHg : LeastOfPatientMmHg))
                _below++;
            else if (size > (isCircuit ? MostOfCircuitMmHg : MostOfPatientMmHg))
                _above++;
            else
                _within++;
        }
    }

    private BadInputException Refusal(string path) => new(
        $"{path}: {chosen.Channel.Name} has no known unit, and its values, from {_least:G4} to {_most:G4}, "
        + $"cannot be mmHg. {chosen.Remedy}");
}

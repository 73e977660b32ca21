using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Hardware.Service;
using EdgeIdh.Signals;
using EdgeIdh.Site;

namespace EdgeIdh.Cli.Commands;

internal static class CalibrateCommand
{
    private const string Lines = "arterial_line|venous_line";

    public static Command Create(IBoard board) =>
        new("calibrate", "Set the zero and span of the line pressure transducers.") { Zero(board), Span(board) };

    private static Command Zero(IBoard board)
    {
        var line = new Flag("--line", Lines, "One transducer [default: both]");
        var command = new Command("zero", "Measure the zero, with the transducers open to the air.");
        return command.With(line, Flags.Config, Flags.Data).Runs((parsed, cancellation) =>
        {
            Role? role = line.Parse(parsed, ParseLine);
            Run(board, parsed, (calibrator, before) => calibrator.Zero(before, role), cancellation);
        });
    }

    private static Command Span(IBoard board)
    {
        var line = new Flag("--line", Lines, "The transducer under pressure") { Required = true };
        var applied = new Flag("--mmhg", "P", "What the reference gauge reads; negative for a vacuum")
        {
            Required = true,
        };
        var command = new Command("span", "Measure the slope, with a known pressure held on one transducer.");
        return command.With(line, applied, Flags.Config, Flags.Data).Runs((parsed, cancellation) =>
        {
            Role role = line.Parse(parsed, ParseLine)!.Value;
            double appliedMmHg = applied.Number(parsed, -760, 760)!.Value;
            Run(board, parsed, (calibrator, before) => calibrator.Span(before, role, appliedMmHg), cancellation);
        });
    }

    private static Role ParseLine(string name) => Names.Find<Role>(name) switch
    {
        Role.ArterialLine => Role.ArterialLine,
        Role.VenousLine => Role.VenousLine,
        _ => throw new BadInputException($"\"{name}\" is not a line pressure. Give arterial_line or venous_line."),
    };

    private static void Run(
        IBoard board,
        ParseResult parsed,
        Func<Calibrator, Calibration, Calibration> measure,
        CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings(Installed.IfPresent(Installed.ChairSettings));
        using var sensors = new Sensors(board, settings.Hardware);
        Calibration after = measure(new Calibrator(sensors, cancellation), Calibration.Load(settings.DataPath));
        after.Save(settings.DataPath);

        TextWriter output = parsed.InvocationConfiguration.Output;
        foreach ((string name, TransducerCalibration found) in after.Transducers)
        {
            string span = found.MmHgPerV is { } slope ? $"{slope:0.00} mmHg/V" : "span not yet measured";
            output.WriteLine($"{name}: zero {found.ZeroV:0.0000} V, {span}");
        }

        output.WriteLine($"Saved in {Calibration.PathIn(settings.DataPath)}. The chair uses it from its next start.");
    }
}

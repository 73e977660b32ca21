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

    public static Command Create(IBoard board)
    {
        var only = new Option<string>("--line") { HelpName = Lines, Description = "One transducer [default: both]" };
        var zero = new Command("zero", "Measure the zero, with the transducers open to the air.") { only, Flags.Config, Flags.Data };
        zero.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            Role? role = parsed.GetValue(only) is { } name ? Line(name) : null;
            Run(board, parsed, (calibrator, before) => calibrator.Zero(before, role), cancellation);
        }, cancellation));

        var line = new Option<string>("--line") { HelpName = Lines, Description = "The transducer under pressure", Required = true };
        var applied = new SettingFlag("--mmhg", "P", "applied_mmhg", "What the reference gauge reads; negative for a vacuum") { Required = true };
        var span = new Command("span", "Measure the slope, with a known pressure held on one transducer.") { line, applied, Flags.Config, Flags.Data };
        span.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            (Role role, double appliedMmHg) = (Line(parsed.GetRequiredValue(line)), parsed.Settings().Values.Number(applied.Key, -760, 760)!.Value);
            Run(board, parsed, (calibrator, before) => calibrator.Span(before, role, appliedMmHg), cancellation);
        }, cancellation));

        return new Command("calibrate", "Set the zero and span of the line pressure transducers.") { zero, span };
    }

    private static Role Line(string name) => Names.Find<Role>(name) is (Role.ArterialLine or Role.VenousLine) and var role ? role
        : throw new BadInputException($"--line: \"{name}\" is not a line pressure. Give arterial_line or venous_line.");

    private static void Run(IBoard board, ParseResult parsed, Func<Calibrator, Calibration, Calibration> measure, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings(Installed.IfPresent(Installed.ChairSettings));
        using var sensors = new Sensors(board, settings.Hardware);
        Calibration after = measure(new Calibrator(sensors, cancellation), Calibration.Load(settings.DataPath));
        after.Save(settings.DataPath);

        TextWriter output = parsed.InvocationConfiguration.Output;
        foreach ((string name, TransducerCalibration found) in after.Transducers)
            output.WriteLine($"{name}: zero {found.ZeroV:0.0000} V, {(found.MmHgPerV is { } slope ? $"{slope:0.00} mmHg/V" : "span not yet measured")}");
        output.WriteLine($"Saved in {Calibration.PathIn(settings.DataPath)}. The chair uses it from its next start.");
    }
}

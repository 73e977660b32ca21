using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Research;
using Spectre.Console;

namespace EdgeIdh.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create() =>
        new Command("inspect", "Show what a file holds, and which role each channel would get.") { Flags.Input }
            .With(Flags.Json, Flags.Map, Flags.Rate, Flags.Config)
            .With(Flags.Reading)
            .Runs(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var inspection = Inspection.Of(parsed.GetRequiredValue(Flags.Input), parsed.Settings().Input, cancellation);
        if (parsed.GetValue(Flags.Json))
            inspection.WriteJson(Console.OpenStandardOutput());
        else
            Print(inspection);
    }

    private static void Print(Inspection inspection)
    {
        string duration = double.IsNaN(inspection.DurationS) ? "" : $", {inspection.DurationS:0.###} s";
        string start = inspection.Start is null ? "" : $" from {inspection.Start}";
        string[] figures = ["Rate, Hz", "Samples", "Missing", "Min", "Mean", "Max"];

        IAnsiConsole console = Terminal.Output();
        console.WriteLine(Terminal.Printable(inspection.Format + duration + start));
        console.Write(Terminal.Table(["Channel", "Role", "Unit"], figures, inspection.Channels.Select(Cells)));
        foreach (string note in inspection.Notes)
            console.WriteLine(Terminal.Printable(note));
    }

    private static string[] Cells(ChannelReport channel) =>
    [
        channel.Name,
        string.Join(", ", channel.Roles.Select(role => role.Name())),
        channel.Unit,
        double.IsFinite(channel.RateHz) ? $"{channel.RateHz:G7}" : "",
        $"{channel.Samples}",
        $"{channel.Missing}",
        Number(channel.Min),
        Number(channel.Mean),
        Number(channel.Max),
    ];

    private static string Number(double value) => double.IsNaN(value) ? "" : $"{value:G5}";
}

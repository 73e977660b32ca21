using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Research;
using Spectre.Console;

namespace EdgeIdh.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print JSON, for scripts" };
        var command = new Command("inspect", "Show what a file holds, and which role each channel would get.") { Flags.Input, json, Flags.Map, Flags.Rate, Flags.Config }.WithReadingFlags();
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var inspection = Inspection.Of(parsed.GetRequiredValue(Flags.Input), parsed.Settings().Input, cancellation);
            if (parsed.GetValue(json))
                inspection.WriteJson(Console.OpenStandardOutput());
            else
                Print(inspection);
        }, cancellation));
        return command;
    }

    private static void Print(Inspection inspection)
    {
        Table table = new Table().Border(TableBorder.Simple).AddColumns("Channel", "Role", "Unit");
        foreach (string heading in (string[])["Rate, Hz", "Samples", "Missing", "Min", "Mean", "Max"])
            table.AddColumn(heading, column => column.RightAligned());
        foreach (ChannelReport c in inspection.Channels)
        {
            string[] cells =
                [c.Name, string.Join(", ", c.Roles.Select(role => role.Name())), c.Unit, double.IsFinite(c.RateHz) ? $"{c.RateHz:G7}" : "", $"{c.Samples}", $"{c.Missing}", Number(c.Min), Number(c.Mean), Number(c.Max)];
            table.AddRow(cells.Select(cell => new Text(Terminal.Printable(cell))));
        }

        IAnsiConsole console = Terminal.Output();
        string duration = double.IsNaN(inspection.DurationS) ? "" : $", {inspection.DurationS:0.###} s", start = inspection.Start is null ? "" : $" from {inspection.Start}";
        console.WriteLine(Terminal.Printable(inspection.Format + duration + start));
        console.Write(table);
        foreach (string note in inspection.Notes)
            console.WriteLine(Terminal.Printable(note));
    }

    private static string Number(double value) => double.IsNaN(value) ? "" : $"{value:G5}";
}

using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Research;
using Spectre.Console;

namespace EdgeIdh.Cli.Commands;

internal static class AnalyzeCommand
{
    public static Command Create()
    {
        var until = new SettingFlag("--until", "SECONDS", "until_s", "Stop here, as though the rest had not yet happened");
        Command command = new Command("analyze", "Run the chair's engine over a file, or over every recording in a folder, at full speed.")
        {
            Flags.Input, Flags.Out, until, ResearchCommands.Model, Flags.Map, Flags.Rate, Flags.Cuff, Flags.CuffRules, Flags.Config,
        }.WithReadingFlags();
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            AppSettings settings = parsed.Settings();
            var request = new AnalysisRequest(
                parsed.GetRequiredValue(Flags.Input), parsed.GetRequiredValue(Flags.Out), settings.Input, settings.Monitor, settings.Values.Number(until.Key, 0, 1e9));
            if (Directory.Exists(request.InputPath))
                AnalyseFolder(request, cancellation);
            else
                AnalyseFile(request, cancellation);
        }, cancellation));
        return command;
    }

    private static void AnalyseFile(AnalysisRequest request, CancellationToken cancellation)
    {
        IReadOnlyList<string> notes;
        using (var progress = new Progress())
            notes = Analysis.Run(request, progress.Minutes("Analysed"), cancellation);
        Terminal.Notes(notes);
    }

    private static void AnalyseFolder(AnalysisRequest request, CancellationToken cancellation)
    {
        IReadOnlyList<FolderRow> rows;
        using (var progress = new Progress())
            rows = FolderAnalysis.Run(request, (done, all) => progress.Show($"Analysed {done} of {all} files"), cancellation);

        Table table = new Table().Border(TableBorder.Simple).AddColumns("File", "Roles");
        foreach (string heading in (string[])["Minutes", "Cuff readings", "Lowest", "Low pressure", "Forecasts", "Notes"])
            table.AddColumn(heading, column => column.RightAligned());
        foreach (FolderRow row in rows)
        {
            string[] cells = row.Error is not null ? [row.File, "failed"]
                : [row.File, $"{row.Roles}", $"{row.DurationS / 60:0.0}", $"{row.CuffReadings}", $"{row.LowestCuffMmHg:0}", $"{row.LowPressureAlarms}", $"{row.ForecastAlarms}", $"{row.Notes.Count}"];
            table.AddRow(cells.Select(cell => new Text(Terminal.Printable(cell))));
        }

        Terminal.Output().Write(table);
        FolderRow[] failed = [.. rows.Where(row => row.Error is not null)];
        foreach (FolderRow row in failed)
            Console.Error.WriteLine($"failed: {Terminal.Printable(row.Error!)}");

        string outcome = $"{failed.Length} of {rows.Count} files could not be analysed; {Path.Combine(request.OutPath, FolderAnalysis.SummaryName)} lists each file's results or error";
        if (failed.Length > 0)
            throw failed.All(row => row.IsBadInput) ? new BadInputException($"{outcome}.") : new IOException(outcome);
    }
}

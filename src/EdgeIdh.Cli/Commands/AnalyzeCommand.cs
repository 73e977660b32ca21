using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Research;
using Spectre.Console;

namespace EdgeIdh.Cli.Commands;

internal static class AnalyzeCommand
{
    public const string Name = "analyze";

    private const string Summary =
        "Run the chair's engine over a file, or over every recording in a folder, at full speed.";

    private static readonly Flag Until =
        new("--until", "SECONDS", "Stop here, as though the rest had not yet happened");

    public static Command Create() =>
        new Command(Name, Summary) { Flags.Input }
            .With(Flags.Out, Until, ResearchCommands.Model)
            .With(Flags.Map, Flags.Rate, Flags.Cuff, Flags.CuffRules, Flags.Config)
            .With(Flags.Reading)
            .Runs(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings();
        var request = new AnalysisRequest(
            parsed.GetRequiredValue(Flags.Input),
            parsed.GetRequiredValue(Flags.Out),
            settings.Input,
            settings.Monitor.Over,
            Until.Number(parsed, 0, 1e9));
        if (Directory.Exists(request.InputPath))
            AnalyseFolder(request, cancellation);
        else
            AnalyseFile(request, cancellation);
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
        {
            void Show(int done, int all) => progress.Show($"Analysed {done} of {all} files");
            rows = FolderAnalysis.Run(request, Show, cancellation);
        }

        string[] figures = ["Minutes", "Cuff readings", "Lowest", "Low pressure", "Forecasts", "Notes"];
        Terminal.Output().Write(Terminal.Table(["File", "Roles"], figures, rows.Select(Cells)));

        FolderRow[] failed = [.. rows.Where(row => row.Error is not null)];
        if (failed.Length == 0)
            return;

        foreach (FolderRow row in failed)
            Console.Error.WriteLine($"failed: {Terminal.Printable(row.Error!)}");
        string summaryPath = Path.Combine(request.OutPath, FolderAnalysis.SummaryName);
        string count = $"{failed.Length} of {rows.Count} files could not be analysed";
        string outcome = $"{count}; {summaryPath} lists each file's results or error";
        throw failed.All(row => row.IsBadInput) ? new BadInputException($"{outcome}.") : new IOException(outcome);
    }

    private static string[] Cells(FolderRow row)
    {
        if (row.Error is not null)
            return [row.File, "failed"];

        return
        [
            row.File, $"{row.Roles}", $"{row.DurationS / 60:0.0}", $"{row.CuffReadings}", $"{row.LowestCuffMmHg:0}",
            $"{row.LowPressureAlarms}", $"{row.ForecastAlarms}", $"{row.Notes.Count}",
        ];
    }
}

using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Research;
using EdgeIdh.Research.Export;

namespace EdgeIdh.Cli.Commands;

internal static class ExportCommand
{
    private const int LongestShiftDays = 36_500;
    private const string Summary = "Write a recording as CSV, EDF+, WFDB with beat annotations, or a FHIR bundle.";

    private static readonly Option<string[]> Formats = new("--format")
    {
        HelpName = "csv|edf|bdf|wfdb|fhir",
        Description =
            "Repeatable, or a list with commas [default: csv, edf, wfdb and fhir, as far as the input allows]",
    };

    private static readonly Switch Deidentify = new(
        "--deidentify",
        "Drop the patient code, the chair and the file's name, and move the dates back by a secret 1 to 10 years");

    private static readonly Flag Shift = new(
        "--shift-days",
        "N",
        "As --deidentify, but move the dates by N days, so that a patient's sessions keep their order");

    public static Command Create() =>
        new Command("export", Summary) { Flags.Input }
            .With(Flags.Out, Formats, Deidentify, Shift, ResearchCommands.Model)
            .With(Flags.Map, Flags.Rate, Flags.Cuff, Flags.CuffRules, Flags.Config)
            .With(Flags.Reading)
            .Runs(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings();
        int? shiftDays = (int?)Shift.WholeNumber(parsed, -LongestShiftDays, LongestShiftDays);
        string inputPath = parsed.GetRequiredValue(Flags.Input);
        string outPath = parsed.GetRequiredValue(Flags.Out);
        var analysis = new AnalysisRequest(inputPath, outPath, settings.Input, settings.Monitor.Over);
        IEnumerable<string> formatNames = (parsed.GetValue(Formats) ?? []).SelectMany(list => list.Split(','));
        bool deidentify = parsed.GetValue(Deidentify) || shiftDays is not null;
        var request = new ExportRequest(analysis, [.. formatNames.Select(ParseFormat)], deidentify, shiftDays);

        ExportResult result;
        using (var progress = new Progress())
            result = Exporter.Run(request, progress.Show, cancellation);
        Terminal.Notes(result.Notes);
        foreach (string path in result.Paths)
            Console.WriteLine(Terminal.Printable(path));
    }

    private static ExportFormat ParseFormat(string name)
    {
        if (Names.Find<ExportFormat>(name.TrimEnd('+')) is { } format)
            return format;

        string known = Names.All<ExportFormat>();
        throw new BadInputException($"--format: there is no format \"{name}\". Use one of: {known}.");
    }
}

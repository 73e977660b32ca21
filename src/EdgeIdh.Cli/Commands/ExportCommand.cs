using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Research;
using EdgeIdh.Research.Export;

namespace EdgeIdh.Cli.Commands;

internal static class ExportCommand
{
    private const int LongestShiftDays = 36_500;

    public static Command Create()
    {
        var format = new Option<string[]>("--format")
        {
            HelpName = "csv|edf|bdf|wfdb|fhir",
            Description = "Repeatable, or a list with commas [default: csv, edf, wfdb and fhir, as far as the input allows]",
        };
        var deidentify = new Option<bool>("--deidentify") { Description = "Drop the patient code, the chair and the file's name, and move the dates back by a secret 1 to 10 years" };
        var shift = new SettingFlag("--shift-days", "N", "shift_days", "As --deidentify, but move the dates by N days, so that a patient's sessions keep their order");
        Command command = new Command("export", "Write a recording as CSV, EDF+, WFDB with beat annotations, or a FHIR bundle.")
        {
            Flags.Input, Flags.Out, format, deidentify, shift, ResearchCommands.Model, Flags.Map, Flags.Rate, Flags.Cuff, Flags.CuffRules, Flags.Config,
        }.WithReadingFlags();
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            AppSettings settings = parsed.Settings();
            int? shiftDays = (int?)settings.Values.WholeNumber(shift.Key, -LongestShiftDays, LongestShiftDays);
            var request = new ExportRequest(
                new AnalysisRequest(parsed.GetRequiredValue(Flags.Input), parsed.GetRequiredValue(Flags.Out), settings.Input, settings.Monitor),
                [.. (parsed.GetValue(format) ?? []).SelectMany(list => list.Split(',')).Select(Format)],
                parsed.GetValue(deidentify) || shiftDays is not null,
                shiftDays);
            ExportResult result;
            using (var progress = new Progress())
                result = Exporter.Run(request, progress.Show, cancellation);
            Terminal.Notes(result.Notes);
            foreach (string path in result.Paths)
                Console.WriteLine(Terminal.Printable(path));
        }, cancellation));
        return command;
    }

    private static ExportFormat Format(string name) =>
        Names.Find<ExportFormat>(name.TrimEnd('+')) ?? throw new BadInputException($"--format: there is no format \"{name}\". Use one of: {Names.All<ExportFormat>()}.");
}

using System.Security.Cryptography;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Reports.Clinical;

namespace EdgeIdh.Research.Export;

public enum ExportFormat
{
    Csv,
    Edf,
    Bdf,
    Wfdb,
    Fhir,
}

/// <param name="Formats">Empty for each of CSV, EDF+, WFDB and FHIR that the input allows.</param>
/// <param name="Deidentify">Move the dates, and leave out the patient's code and whatever else names the session.</param>
/// <param name="ShiftDays">How far to move them; null for a secret one to ten years back.</param>
public sealed record ExportRequest(AnalysisRequest Analysis, IReadOnlyList<ExportFormat> Formats, bool Deidentify = false, int? ShiftDays = null);

public sealed record ExportResult(IReadOnlyList<string> Paths, IReadOnlyList<string> Notes);

/// <summary>Writes a recording in the formats that other programs read. The files appear together or not at all.</summary>
public static class Exporter
{
    private const int LongestName = 60;

    /// <param name="progress">Told what is being done.</param>
    public static ExportResult Run(ExportRequest request, Action<string>? progress = null, CancellationToken cancellation = default)
    {
        (string path, string outPath, InputOptions options, _, _) = request.Analysis;
        progress?.Invoke("Reading");
        var survey = SignalSurvey.Of(path, options, cancellation);
        List<string> notes = [.. survey.Notes];
        ClockTime? start = request.Deidentify ? Shifted(survey.Start, request.ShiftDays ?? -RandomNumberGenerator.GetInt32(365, 3653)) : survey.Start;

        progress?.Invoke("Finding beats and alarms");
        Findings findings = Findings.Of(request.Analysis, survey, notes, cancellation);
        ExportFormat[] formats = Choose(request, survey, findings, start, notes);
        if (request.Deidentify)
            findings.Record.Deidentify();

        string name = request.Deidentify ? "session" : NameOf(path);
        using var folder = new OutputFolder(outPath, [path, options.CuffPath, .. survey.DataPaths]);
        var export = new ExportJob(name, survey, findings, start, folder, notes, cancellation);
        foreach (ExportFormat format in formats)
        {
            progress?.Invoke($"Writing {format.Name()}");
            Write(export, format);
        }

        if (formats is not [ExportFormat.Fhir])
            CsvExport.WriteCuff(export);
        folder.Commit();
        return new ExportResult([.. export.FileNames.Select(file => Path.Combine(outPath, file))], [.. notes.Distinct()]);
    }

    private static void Write(ExportJob export, ExportFormat format)
    {
        switch (format)
        {
            case ExportFormat.Csv:
                CsvExport.WriteSignals(export);
                break;
            case ExportFormat.Edf or ExportFormat.Bdf:
                EdfExport.Write(export, isBdf: format == ExportFormat.Bdf);
                break;
            case ExportFormat.Wfdb:
                WfdbExport.Write(export);
                break;
            default:
                using (Stream stream = export.Create(".fhir.json"))
                    FhirBundle.Write(stream, export.Findings.Record, new DateTimeOffset(export.Start!.Value.Written!.Value, export.Start.Value.Offset!.Value));
                break;
        }
    }

    /// <summary>A format that was asked for and cannot be written is an error; one that only the default would add is a note.</summary>
    private static ExportFormat[] Choose(ExportRequest request, SignalSurvey survey, Findings findings, ClockTime? start, List<string> notes)
    {
        string? Obstacle(ExportFormat format) => format switch
        {
            ExportFormat.Fhir when !findings.Ran => "no channel has a role, so there is nothing to report. Give --map ROLE=CHANNEL",
            ExportFormat.Fhir when start is not { Date: not null, Offset: not null } => "it needs the date, time and zone of the first sample. Give --start, such as 2026-03-31T08:05:30+02:00",
            ExportFormat.Edf or ExportFormat.Bdf or ExportFormat.Wfdb when survey.IsRows || survey.Channels.Count == 0 => "the input has no evenly sampled signal. Use --format csv",
            _ => null,
        };

        ExportFormat[] wanted = request.Formats.Count > 0 ? [.. request.Formats.Distinct()] : [ExportFormat.Csv, ExportFormat.Edf, ExportFormat.Wfdb, ExportFormat.Fhir];
        foreach (ExportFormat format in wanted.Where(format => Obstacle(format) is not null))
        {
            string sentence = $"{format.Name().ToUpperInvariant()} cannot be written: {Obstacle(format)}.";
            notes.Add(request.Formats.Count == 0 ? sentence : throw new BadInputException($"{request.Analysis.InputPath}: {sentence}"));
        }

        return [.. wanted.Where(format => Obstacle(format) is null)];
    }

    private static ClockTime? Shifted(ClockTime? start, int days) =>
        start is { Date: { } date } known ? known with { Date = date.AddDays(days) } : start;

    /// <summary>WFDB allows only letters, digits and underscores in a record's name.</summary>
    private static string NameOf(string path)
    {
        string stem = Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path);
        return stem.Any(char.IsAsciiLetterOrDigit) ? string.Concat(stem.Take(LongestName).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_')) : "session";
    }
}

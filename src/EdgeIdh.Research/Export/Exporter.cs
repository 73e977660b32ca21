using System.Security.Cryptography;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Edf;
using EdgeIdh.Formats.Export;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Formats.Wfdb;
using EdgeIdh.Recordings;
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
/// <param name="Deidentify">
/// Move the dates, and leave out the patient's code and whatever else names the session.
/// </param>
/// <param name="ShiftDays">How far to move them; null for a secret one to ten years back.</param>
public sealed record ExportRequest(
    AnalysisRequest Analysis, IReadOnlyList<ExportFormat> Formats, bool Deidentify = false, int? ShiftDays = null);

public sealed record ExportResult(IReadOnlyList<string> Paths, IReadOnlyList<string> Notes);

/// <summary>
/// Writes a recording in the formats that other programs read. The files appear together or not at all.
/// </summary>
public static class Exporter
{
    private const int LongestName = 60;

    private static readonly ExportFormat[] DefaultFormats =
        [ExportFormat.Csv, ExportFormat.Edf, ExportFormat.Wfdb, ExportFormat.Fhir];

    /// <param name="progress">Told what is being done.</param>
    public static ExportResult Run(
        ExportRequest request, Action<string>? progress = null, CancellationToken cancellation = default)
    {
        string path = request.Analysis.InputPath;
        string outPath = request.Analysis.OutPath;
        InputOptions options = request.Analysis.Options;
        progress?.Invoke("Reading");
        var survey = new SignalSurvey(path, options, () => InputFiles.OpenSignals(path, options), cancellation);
        List<string> notes = [.. survey.Notes];
        ClockTime? start = request.Deidentify ? Shifted(survey.Start, request.ShiftDays) : survey.Start;

        progress?.Invoke("Finding beats and alarms");
        Findings findings = Findings.Of(request.Analysis, survey, notes, cancellation);
        List<ExportFormat> formats = Choose(request, format => Obstacle(format, survey, findings, start), notes);
        if (request.Deidentify)
            findings.Record.Deidentify();

        string name = request.Deidentify ? "session" : NameOf(path);
        using var folder = new OutputFolder(outPath, [path, options.CuffPath, .. survey.DataPaths]);
        var export = new ExportJob(name, survey, findings.ToSession(start), folder.Create, notes, cancellation);
        foreach (ExportFormat format in formats)
        {
            progress?.Invoke($"Writing {format.Name()}");
            Write(export, format, findings.Record);
        }

        if (formats is not [ExportFormat.Fhir])
            TableWriter.WriteCuff(export);
        folder.Commit();
        return new ExportResult(
            [.. export.FileNames.Select(file => Path.Combine(outPath, file))], [.. notes.Distinct()]);
    }

    private static void Write(ExportJob export, ExportFormat format, ClinicalRecord record)
    {
        switch (format)
        {
            case ExportFormat.Csv:
                TableWriter.WriteSignals(export);
                break;
            case ExportFormat.Edf or ExportFormat.Bdf:
                EdfWriter.Write(export, isBdf: format == ExportFormat.Bdf);
                break;
            case ExportFormat.Wfdb:
                WfdbWriter.Write(export);
                break;
            default:
                ClockTime start = export.Session.Start!.Value;
                using (Stream stream = export.Create(".fhir.json"))
                    FhirBundle.Write(stream, record, new DateTimeOffset(start.Written!.Value, start.Offset!.Value));
                break;
        }
    }

    /// <summary>
    /// A format that cannot be written is an error if it was asked for, and a note if it is a default.
    /// </summary>
    private static List<ExportFormat> Choose(
        ExportRequest request, Func<ExportFormat, string?> obstacle, List<string> notes)
    {
        bool isAsked = request.Formats.Count > 0;
        List<ExportFormat> chosen = [];
        foreach (ExportFormat format in isAsked ? request.Formats.Distinct() : DefaultFormats)
        {
            if (obstacle(format) is not { } why)
            {
                chosen.Add(format);
                continue;
            }

            string sentence = $"{format.Name().ToUpperInvariant()} cannot be written: {why}.";
            if (isAsked)
                throw new BadInputException($"{request.Analysis.InputPath}: {sentence}");
            notes.Add(sentence);
        }

        return chosen;
    }

    private static string? Obstacle(ExportFormat format, SignalSurvey survey, Findings findings, ClockTime? start) =>
        format switch
        {
            ExportFormat.Fhir when !findings.Ran =>
                "no channel has a role, so there is nothing to report. Give --map ROLE=CHANNEL",
            ExportFormat.Fhir when start is not { Date: not null, Offset: not null } =>
                "it needs the date, time and zone of the first sample. Give --start, such as 2026-03-31T08:05:30+02:00",
            ExportFormat.Edf or ExportFormat.Bdf or ExportFormat.Wfdb when survey.IsRows || !survey.HasChannels =>
                "the input has no evenly sampled signal. Use --format csv",
            _ => null,
        };

    private static ClockTime? Shifted(ClockTime? start, int? askedDays)
    {
        int days = askedDays ?? -RandomNumberGenerator.GetInt32(365, 3653);
        return start is { Date: { } date } known ? known with { Date = date.AddDays(days) } : start;
    }

    /// <summary>WFDB allows only letters, digits and underscores in a record's name.</summary>
    private static string NameOf(string path)
    {
        string unpacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        string stem = Path.GetFileNameWithoutExtension(unpacked);
        if (!stem.Any(char.IsAsciiLetterOrDigit))
            return "session";
        return string.Concat(stem.Take(LongestName).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
    }
}

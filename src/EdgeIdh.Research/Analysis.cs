using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Reports;
using EdgeIdh.Reports.Summaries;
using EdgeIdh.Research.Study;

namespace EdgeIdh.Research;

/// <param name="Settings">Gives the settings to use from those that the file holds, or from the defaults.</param>
public sealed record AnalysisRequest(
    string InputPath,
    string OutPath,
    InputOptions Options,
    Func<MonitorSettings, MonitorSettings> Settings,
    double? UntilS = null);

/// <summary>What an analysis's report says, for a folder's summary to repeat.</summary>
internal sealed record AnalysisResult(ReportHeading Heading, SessionSummary Summary, IReadOnlyList<string> Notes);

/// <summary>The chair's engine over a file.</summary>
public static class Analysis
{
    /// <param name="progress">Told the seconds of signal done so far.</param>
    /// <returns>What was assumed or passed over.</returns>
    public static IReadOnlyList<string> Run(
        AnalysisRequest request, Action<double>? progress = null, CancellationToken cancellation = default) =>
        WriteResults(request, progress, cancellation).Notes;

    internal static AnalysisResult WriteResults(
        AnalysisRequest request, Action<double>? progress, CancellationToken cancellation)
    {
        using var file = new SessionFile(request.InputPath, request.Options);
        MonitorSettings recorded = file.Header?.Settings ?? new MonitorSettings();
        MonitorSettings settings = request.Settings(Unblinding.Lift(recorded));
        using var folder = new OutputFolder(request.OutPath, request.InputPath, request.Options.CuffPath);
        var report = new SessionReport();
        var arterialMean = new ArterialMean(file.Layout, report.AddArterialMean);
        using var tables = new ResultTables(folder, settings.Methods, report);
        var monitor = new SessionMonitor(file.Layout, settings, tables.Add);
        void AfterEach(SessionInput input)
        {
            arterialMean.Push(input.Samples);
            progress?.Invoke(monitor.TimeS);
        }

        SessionRun.Run(file, monitor, request.UntilS, AfterEach, cancellation);
        tables.Finish();

        string[] notes = [.. file.Notes, .. Unblinding.Notes(recorded, settings, tables.WasInStudy)];
        ReportHeading heading = Heading(request, file, monitor, notes) with
        {
            CentredPairs = tables.Pressures.Pairs(monitor.CuffVerdicts),
        };
        SummaryFile.Write(folder.Create("summary.json"), heading.Name, file, notes, settings, monitor, tables.Pressures);
        SessionSummary summary = report.Write(folder.Create("report.html"), heading);
        folder.Commit();
        return new AnalysisResult(heading, summary, [.. notes, .. tables.Failures]);
    }

    private static ReportHeading Heading(AnalysisRequest request, SessionFile file, SessionMonitor monitor, string[] notes)
    {
        string stoppedEarly = $"The analysis was stopped at {request.UntilS} s, so this is not the whole session.";
        SourceKind sourceKind = file.Header?.SourceKind ?? SourceKind.File;
        return new ReportHeading(Path.GetFileName(request.InputPath), sourceKind.Name(), monitor.TimeS)
        {
            Unit = file.Header?.Unit,
            Chair = file.Header?.Chair,
            PatientCode = monitor.Facts.PatientCode,
            Started = file.Header?.Started,
            WrittenStart = file.Start is { } start ? new WrittenClock(start.ToString(), start.SecondsOfDay) : null,
            Channels = file.Layout.Describe(),
            Methods = [.. monitor.Methods],
            Notes = monitor.HasEnded ? notes : [.. notes, stoppedEarly],
        };
    }
}

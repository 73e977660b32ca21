using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Reports;

namespace EdgeIdh.Research;

/// <param name="Settings">Gives the settings to use from those that the file holds, or from the defaults.</param>
public sealed record AnalysisRequest(string InputPath, string OutPath, InputOptions Options, Func<MonitorSettings, MonitorSettings> Settings, double? UntilS = null);

/// <summary>The chair's engine over a file.</summary>
public static class Analysis
{
    /// <param name="progress">Told the seconds of signal done so far.</param>
    /// <returns>What was assumed or passed over.</returns>
    public static IReadOnlyList<string> Run(AnalysisRequest request, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        using var file = new SessionFile(request.InputPath, request.Options);
        MonitorSettings settings = request.Settings(file.Header?.Settings ?? new MonitorSettings());
        using var folder = new OutputFolder(request.OutPath, request.InputPath, request.Options.CuffPath);
        List<string> failures;
        using (var tables = new ResultTables(folder, settings.Methods))
        {
            var monitor = new SessionMonitor(file.Layout, settings, tables.Add);
            SessionRun.Run(file, monitor, request.UntilS, _ => progress?.Invoke(monitor.TimeS), cancellation);
            tables.Finish();
            failures = tables.Failures;
            Summary.Write(folder.Create("summary.json"), Path.GetFileName(request.InputPath), file, settings, monitor, tables.Pressures);
            tables.Report.Write(folder.Create("report.html"), Heading(request, file, monitor), monitor.Methods, tables.Pressures.Pairs(monitor.CuffVerdicts));
        }

        folder.Commit();
        return [.. file.Notes, .. failures];
    }

    private static ReportHeading Heading(AnalysisRequest request, SessionFile file, SessionMonitor monitor) =>
        new(Path.GetFileName(request.InputPath), file.Header?.SourceKind.Name() ?? "file", monitor.TimeS)
        {
            Unit = file.Header?.Unit,
            Chair = file.Header?.Chair,
            PatientCode = monitor.Facts.PatientCode,
            Started = file.Header?.Started,
            Channels = file.Layout.Describe(),
            Notes = monitor.HasEnded ? file.Notes : [.. file.Notes, $"The analysis was stopped at {request.UntilS} s, so this is not the whole session."],
        };
}

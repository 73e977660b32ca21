using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Reports.Clinical;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Research.Export;

/// <summary>What the chair's engine makes of a file that is being exported.</summary>
/// <param name="Ran">False if no channel has a role. The samples can still be converted.</param>
internal sealed record Findings(ClinicalRecord Record, Dictionary<Role, List<(double TimeS, bool IsGood)>> Beats, bool Ran)
{
    public static Findings Of(AnalysisRequest request, SignalSurvey survey, List<string> notes, CancellationToken cancellation)
    {
        if (survey is { IsRows: false, Channels.Count: > 0, Roles: { Channels.Count: 0, Ambiguity: null } } && request.Options.CuffPath is null)
        {
            notes.Add("No channel has a role, so no beats are annotated. Give --map ROLE=CHANNEL for those.");
            return new Findings(new ClinicalRecord(""), [], Ran: false);
        }

        using var file = new SessionFile(request.InputPath, request.Options);
        RecordingHeader? header = file.Header;
        var record = new ClinicalRecord(header?.Session is null ? $"{Path.GetFileName(request.InputPath)} {survey.Start}" : ClinicalRecord.KeyOf(header.Unit, header.Chair, header.Session))
        {
            PatientCode = header?.Patient,
            Unit = header?.Unit,
            Chair = header?.Chair,
            IsSimulated = header?.SourceKind == SourceKind.Simulated,
        };
        var findings = new Findings(record, [], Ran: true);
        SessionRun.Run(file, new SessionMonitor(file.Layout, request.Settings(header?.Settings ?? new MonitorSettings()), findings.Add), untilS: null, afterEach: null, cancellation);
        notes.AddRange(file.Notes);
        return findings;
    }

    private void Add(Output output)
    {
        switch (output)
        {
            case BeatRow beat:
                if (!Beats.TryGetValue(beat.Source, out List<(double, bool)>? beats))
                    Beats[beat.Source] = beats = [];
                beats.Add((beat.TimeS, beat.Quality >= Beat.GoodQuality));
                break;
            case SessionEvent happened:
                Record.Add(happened);
                break;
            case FeatureRow row:
                Record.AddFeatures(row.Fields());
                break;
        }
    }
}

using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Export;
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
internal sealed record Findings(ClinicalRecord Record, Dictionary<Role, List<BeatMark>> Beats, bool Ran)
{
    public static Findings Of(
        AnalysisRequest request, SignalSurvey survey, List<string> notes, CancellationToken cancellation)
    {
        bool hasNoRole = survey is { IsRows: false, HasChannels: true }
            && survey.Roles is { Channels.Count: 0, CuffChannel: null, Ambiguity: null };
        if (hasNoRole && request.Options.CuffPath is null)
        {
            notes.Add("No channel has a role, so no beats are annotated. Give --map ROLE=CHANNEL for those.");
            return new Findings(new ClinicalRecord(""), [], Ran: false);
        }

        using var file = new SessionFile(request.InputPath, request.Options);
        RecordingHeader? header = file.Header;
        string key = header?.Session is null
            ? $"{Path.GetFileName(request.InputPath)} {survey.Start}"
            : ClinicalRecord.KeyOf(header.Unit, header.Chair, header.Session);
        var record = new ClinicalRecord(key)
        {
            PatientCode = header?.Patient,
            Unit = header?.Unit,
            Chair = header?.Chair,
            IsSimulated = header?.SourceKind == SourceKind.Simulated,
        };
        var findings = new Findings(record, [], Ran: true);
        MonitorSettings settings = request.Settings(header?.Settings ?? new MonitorSettings());
        var monitor = new SessionMonitor(file.Layout, settings, findings.Add);
        SessionRun.Run(file, monitor, untilS: null, afterEach: null, cancellation);
        notes.AddRange(file.Notes);
        return findings;
    }

    /// <summary>What the signal formats write beside the samples.</summary>
    public ExportedSession ToSession(ClockTime? start) => new()
    {
        Start = start,
        PatientCode = Record.PatientCode,
        IsSimulated = Record.IsSimulated,
        Readings = [.. Record.Readings.Select(reading => reading.ToReading())],
        Alarms =
            [.. Record.Alarms.Select(each => new Annotation(each.TimeS, $"Alarm {each.Name} {each.State.Name()}"))],
        Beats = Beats,
    };

    private void Add(Output output)
    {
        switch (output)
        {
            case BeatRow beat:
                if (!Beats.ContainsKey(beat.Source))
                    Beats[beat.Source] = [];
                Beats[beat.Source].Add(new BeatMark(beat.TimeS, beat.Quality >= Beat.GoodQuality));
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

using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>Keeps, of all that a monitor puts out, what labels and forecasts need.</summary>
internal sealed class SessionObserver
{
    private readonly List<Observation> _rows = [];
    private readonly List<ActionNoted> _interventions = [];
    private readonly List<ScoreRow> _scores = [];

    public void Take(Output output)
    {
        switch (output)
        {
            case FeatureRow row:
                _rows.Add(row.Observation);
                break;
            case ScoreRow score:
                _scores.Add(score);
                break;
            case ActionNoted { Withdrawn: true } withdrawn:
                _interventions.RemoveAll(noted => noted.Number == withdrawn.Number);
                break;
            case ActionNoted noted when IsIntervention(noted.Action):
                _interventions.Add(noted);
                break;
        }
    }

    /// <param name="truthPath">The simulator's <c>truth.csv</c>, which counts only for a simulated session.</param>
    /// <returns>The session with no name, under the code that it ended with.</returns>
    public ObservedSession Finish(SessionMonitor monitor, bool simulated, string? truthPath)
    {
        Observation[] rows = [.. _rows];
        WithdrawnReadings.LeaveOut(rows, [.. monitor.CuffVerdicts]);
        return new ObservedSession(Name: "", monitor.Facts.PatientCode ?? "", simulated, rows)
        {
            Truth = simulated && truthPath is not null ? [.. Manifest.ReadTruth(truthPath)] : [],
            InterventionsS = [.. _interventions.Select(noted => noted.TimeS).Order()],
            LiveScores = [.. _scores],
        };
    }

    private static bool IsIntervention(NurseAction action) =>
        action is NurseAction.Saline or NurseAction.UfLowered or NurseAction.UfStopped or NurseAction.Reclined;
}

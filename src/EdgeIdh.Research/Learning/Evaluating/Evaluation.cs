using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.ClosedLoop;
using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.CuffTables;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>How each method and the fusion did on a set of sessions, scored forward in time.</summary>
/// <param name="Model">What the model was trained on; null if it was fitted again for each group of patients.</param>
/// <param name="EventRate">The share of the scored minutes that a fall followed within the horizon.</param>
/// <param name="Without">By method: the fused risk with it and without.</param>
/// <param name="Outside">By name: researchers' own scores.</param>
public sealed record Evaluation(
    int Version,
    string Software,
    string Source,
    EvaluationSettings Settings,
    IReadOnlyList<Finding> Findings,
    bool Simulated,
    TrainingSet? Model,
    bool ShuffledLabels,
    int Patients,
    int Sessions,
    int Rows,
    double EventRate,
    int PatientsWhoFell,
    InterventionCount Interventions,
    IReadOnlyDictionary<string, PairedTest> Without,
    IReadOnlyDictionary<string, OutsideScore> Outside,
    IReadOnlyList<ScoreCard> Scores,
    IReadOnlyList<string> Notes)
{
    /// <summary>Null but for simulated sessions, since only their nurse can answer a prompt.</summary>
    public ScheduleTrial? Schedules { get; init; }
}

/// <summary>How <c>cuff_risk</c> did on a cuff table, scored forward in time.</summary>
/// <param name="Model">What the model was fitted to; null if it was fitted again.</param>
/// <param name="Sessions">Those that were scored.</param>
/// <param name="Outside">By name: researchers' own scores.</param>
public sealed record CuffEvaluation(
    int Version,
    string Software,
    string Source,
    EvaluationSettings Settings,
    IReadOnlyList<Finding> Findings,
    TrainingSet? Model,
    string? Credit,
    Split? Refit,
    bool ShuffledLabels,
    int Patients,
    int Sessions,
    int PatientsWhoFell,
    IReadOnlyDictionary<string, OutsideScore> Outside,
    CuffScores Scores,
    IReadOnlyList<string> Notes);

/// <summary>The interventions that came before any fall, and the minutes that were left out for them.</summary>
public sealed record InterventionCount(int Count, int Sessions, int RowsLeftOutBefore, int RowsLeftOutAfter)
{
    internal static InterventionCount Of(IReadOnlyList<LabelledSession> sessions)
    {
        int CountMinutes(LeftOut why) => sessions.Sum(session => session.Minutes.Count(minute => minute.Why == why));

        return new InterventionCount(
            Count: sessions.Sum(session => session.InterventionsS.Length),
            Sessions: sessions.Count(session => session.InterventionsS.Length > 0),
            RowsLeftOutBefore: CountMinutes(LeftOut.BeforeIntervention),
            RowsLeftOutAfter: CountMinutes(LeftOut.AfterIntervention));
    }
}

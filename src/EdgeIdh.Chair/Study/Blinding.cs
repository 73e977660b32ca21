using System.Collections.Frozen;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Chair.Study;

/// <summary>
/// What a chair may publish of a blinded session: what a chair with only a cuff would, and any pressure that is really
/// measured. The monitor still works everything out, so the recording gives it all again afterwards.
/// </summary>
internal sealed class Blinding
{
    private const string NotChecked = "Readings are not checked against the sensors during a study.";
    private const string NotSaid = "Its results are hidden for a study.";

    // A list of what is shown, so that a new column is hidden until somebody has thought about it.
    private static readonly FrozenSet<string> Shown = FrozenSet.Create(
        "time_s", "limit_mmhg", "cuff_risk", "cuff_risk_high", "cuff_risk_reason", "history_lowest_mmhg",
        "cuff_due_s", "cuff_due_cause", "cuff_due_reason",
        "uf_goal_ml", "uf_removed_ml", "uf_rate_ml_h", "uf_rate_ml_kg_h", "blood_volume_percent",
        "machine_flow_ml_min");

    // The red alarm follows a measured pressure, so the nurse must see it.
    private static readonly FrozenSet<string> ShownIfMeasured = FrozenSet.Create("sbp_trend_mmhg", "pressure_source");

    private readonly Dictionary<int, CuffOverride?> _toldReadings = [];

    /// <summary>A reading without what the line pressure made of it.</summary>
    public static CuffVerdict Hide(CuffVerdict verdict) =>
        new(verdict.Reading, Verdict.Unchecked, verdict.Override == CuffOverride.Withdraw ? verdict.Reason : NotChecked)
        {
            Number = verdict.Number,
            Override = verdict.Override,
        };

    /// <returns>Null if nothing of it may be published.</returns>
    public Output? Hide(Output output) => output switch
    {
        FeatureRow row => new BlindRow(row),
        CuffJudged judged => Hide(judged),
        MethodAccounted { Status: MethodOutcome.Ran } account => account with { Reason = NotSaid },
        _ => output,
    };

    /// <summary>A reading that comes again only because its verdict has changed would give that away.</summary>
    private CuffJudged? Hide(CuffJudged judged)
    {
        if (_toldReadings.TryGetValue(judged.Number, out CuffOverride? told) && told == judged.Override)
            return null;

        _toldReadings[judged.Number] = judged.Override;
        var verdict = new CuffVerdict(judged.ToReading(), judged.Verdict, judged.Reason)
        {
            Number = judged.Number,
            Override = judged.Override,
        };
        return CuffJudged.Of(Hide(verdict)) with { By = judged.By };
    }

    private sealed record BlindRow(FeatureRow Row) : Output(Row.TimeS)
    {
        public override Field[] Fields() =>
            Array.ConvertAll(Row.Fields(), field => IsShown(field.Name) ? field : new Field(field.Name, number: null));

        private bool IsShown(string column)
        {
            bool isMeasured = Row.PressureSource != PressureSource.Estimate;
            return Shown.Contains(column) || (isMeasured && ShownIfMeasured.Contains(column));
        }
    }
}

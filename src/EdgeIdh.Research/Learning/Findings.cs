using System.Globalization;
using EdgeIdh.Contracts;

namespace EdgeIdh.Research.Learning;

/// <summary>An evaluation in words and one table, for the terminal and the page alike.</summary>
/// <param name="Rows">Each has a scorer's name, then its cells.</param>
public sealed record Findings(IReadOnlyList<string> Sentences, IReadOnlyList<string> Headings, IReadOnlyList<string[]> Rows)
{
    private const string Area = "0.000", Gain = "+0.000;-0.000;0.000", ByPatient = "Each patient was scored by a model that was fitted without them.";

    public static Findings Of(Evaluation evaluation) => new(
        [
            $"{Count(evaluation.Sessions, evaluation.Simulated ? "simulated session" : "session")} of {Count(evaluation.Patients, "patient")} ({evaluation.Source}). "
                + (evaluation.Rows == 0 ? "None has a minute that can be scored." : $"A fall followed {100 * evaluation.EventRate:0.0}% of {evaluation.Rows} minutes within 30.")
                + Shuffled(evaluation.ShuffledLabels),
            evaluation.Model is { } model ? TrainedOn(model.Source, model.Source == evaluation.Source) : ByPatient,
            .. FewFalls(evaluation.PatientsWhoFell),
        ],
        ["AUROC (95%)", "Over the cuff alone", "Over cuff and estimate", "AUPRC", "Warned", "10 min ahead", "Lead, min", "False a session"],
        [.. evaluation.Scores.Select(Row)]);

    public static Findings Of(CuffEvaluation evaluation)
    {
        (CuffScores scores, EarlyReadings early) = (evaluation.Scores, evaluation.Scores.EarlyReadings);
        string?[] sentences =
        [
            $"{Count(evaluation.Sessions, "session")} of {Count(evaluation.Patients, "patient")} ({evaluation.Source}). "
                + $"Of {scores.Rows} readings that could be scored, {scores.RowsBeforeFall} had one under 90 within 75 min.{Shuffled(evaluation.ShuffledLabels)}",
            evaluation.Model is { } model ? TrainedOn(model.Source, (model.Source, model.Sessions) == (evaluation.Source, evaluation.Sessions))
                : evaluation.Refit == Split.Time ? "The model was fitted on the first 60% of each patient's sessions, and these are the rest." : ByPatient,
            evaluation.Credit is null ? null : $"Its data: {evaluation.Credit}",
            double.IsNaN(scores.Auroc.Value) ? "There is no AUROC without both readings that a fall followed and readings that none did." : null,
            .. FewFalls(evaluation.PatientsWhoFell),
            $"At {(double.IsNaN(early.Threshold) ? "each model's threshold" : $"a threshold of {early.Threshold}")}, {early.FallsFlagged} of {early.Falls} falls were flagged, "
                + $"for {early.ExtraReadingsPerSession:0.00} extra readings a session.",
        ];
        return new(
            [.. sentences.OfType<string>()],
            ["AUROC (95%)", "Over the latest reading", "AUPRC"],
            [
                ["cuff_risk", Show(scores.Auroc, Area), Show(scores.AurocGain, Gain), Show(scores.Auprc.Value, "0.00")],
                ["without history", Show(scores.AurocWithoutHistory, Area), Show(scores.AurocWithoutHistory - scores.LatestReadingAuroc.Value, Gain), ""],
                ["latest reading", Show(scores.LatestReadingAuroc, Area), "", Show(scores.LatestReadingAuprc.Value, "0.00")],
            ]);
    }

    /// <param name="curves">For each row of the table, what its curves are drawn from.</param>
    internal void WritePage(Stream stream, string source, bool simulated, IEnumerable<(bool IsBaseline, IEnumerable<(double Score, bool Label, int Patient)> Rows, IReadOnlyList<CalibrationBin> Calibration)> curves) =>
        EvaluationPage.Write(stream, source, simulated, Sentences,
        [
            .. Rows.Zip(curves, (row, curve) => new ScorerPlot(
                row[0], curve.IsBaseline, curve.Rows.Select(each => (each.Score, each.Label)), curve.Calibration, [.. Headings.Select((heading, i) => (heading, row.ElementAtOrDefault(1 + i) ?? ""))])),
        ]);

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static string[] Row(ScoreCard card) => card.Rows == 0 ? [card.Scorer.Name(), "did not run"] :
    [
        card.Scorer.Name(), Show(card.Auroc, Area), Show(card.CuffBaseline.AurocGain, Gain), Show(card.EstimateBaseline.AurocGain, Gain), Show(card.Auprc.Value, "0.00"),
        $"{card.Nadir.Warned}/{card.Nadir.Events}", $"{card.Nadir.Warned10MinAhead}", Show(card.Nadir.MedianLeadMin, "0"), Show(card.Nadir.FalseAlarmsPerSession, "0.00"),
    ];

    private static string[] FewFalls(int patientsWhoFell) => patientsWhoFell is 0 or >= Interval.LeastPatientsWhoFell ? []
        : [$"Only {Count(patientsWhoFell, "patient")} fell. With fewer than {Interval.LeastPatientsWhoFell} the intervals are too narrow, so draw no conclusion from them."];

    private static string Shuffled(bool shuffled) => shuffled ? " The labels were shuffled." : "";

    private static string TrainedOn(string source, bool onThese) =>
        $"The model was trained on: {source}.{(onThese ? " Those are these sessions, so the scores flatter it: use --refit." : "")}";

    private static string Show(double value, string format) => double.IsFinite(value) ? (Math.Round(value, 3) + 0.0).ToString(format, CultureInfo.InvariantCulture) : "";

    private static string Show(Interval interval, string format) =>
        double.IsFinite(interval.Lower) ? $"{Show(interval.Value, format)} ({Show(interval.Lower, format)} to {Show(interval.Upper, format)})" : Show(interval.Value, format);
}

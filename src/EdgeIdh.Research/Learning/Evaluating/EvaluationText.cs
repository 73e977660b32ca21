using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Research.Learning.CuffTables;
using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>An evaluation in words and one table, for the terminal and the page alike.</summary>
/// <param name="Rows">Each has a scorer's name, then its cells.</param>
public sealed record EvaluationText(
    IReadOnlyList<string> Sentences, IReadOnlyList<string> Headings, IReadOnlyList<string[]> Rows)
{
    private const string AreaFormat = "0.000";
    private const string GainFormat = "+0.000;-0.000;0.000";
    private const string SplitByPatient = "Each patient was scored by a model that was fitted without them.";
    private const string SplitByTime =
        "The model was fitted on the first 60% of each patient's sessions, and these are the rest.";

    public static EvaluationText Of(Evaluation evaluation)
    {
        string sessions = Count(evaluation.Sessions, evaluation.Simulated ? "simulated session" : "session");
        string falls = evaluation.Rows == 0
            ? "None has a minute that can be scored."
            : $"A fall followed {100 * evaluation.EventRate:0.0}% of {evaluation.Rows} minutes within 30.";
        string[] sentences =
        [
            $"{sessions} of {Count(evaluation.Patients, "patient")} ({evaluation.Source}). "
                + $"{falls}{Shuffled(evaluation.ShuffledLabels)}",
            evaluation.Model is { } model ? TrainedOn(model.Source, model.Source == evaluation.Source) : SplitByPatient,
            .. FewFalls(evaluation.PatientsWhoFell),
        ];
        string[] headings =
        [
            "AUROC (95%)", "Over the cuff alone", "Over cuff and estimate", "AUPRC",
            "Warned", "10 min ahead", "Lead, min", "False a session",
        ];
        return new EvaluationText(sentences, headings, [.. evaluation.Scores.Select(Row)]);
    }

    public static EvaluationText Of(CuffEvaluation evaluation)
    {
        CuffScores scores = evaluation.Scores;
        double gainWithoutHistory = scores.AurocWithoutHistory - scores.LatestReadingAuroc.Value;
        Interval latest = scores.LatestReadingAuroc;
        string[][] rows =
        [
            ["cuff_risk", Show(scores.Auroc, AreaFormat), Show(scores.AurocGain, GainFormat), Precision(scores.Auprc)],
            ["without history", Show(scores.AurocWithoutHistory, AreaFormat), Show(gainWithoutHistory, GainFormat), ""],
            ["latest reading", Show(latest, AreaFormat), "", Precision(scores.LatestReadingAuprc)],
        ];
        string[] headings = ["AUROC (95%)", "Over the latest reading", "AUPRC"];
        return new EvaluationText([.. SentencesOf(evaluation)], headings, rows);
    }

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private static IEnumerable<string> SentencesOf(CuffEvaluation evaluation)
    {
        CuffScores scores = evaluation.Scores;
        yield return $"{Count(evaluation.Sessions, "session")} of {Count(evaluation.Patients, "patient")} "
            + $"({evaluation.Source}). Of {scores.Rows} readings that could be scored, {scores.RowsBeforeFall} had "
            + $"one under 90 within 75 min.{Shuffled(evaluation.ShuffledLabels)}";

        if (evaluation.Model is { } model)
        {
            bool onThese = model.Source == evaluation.Source && model.Sessions == evaluation.Sessions;
            yield return TrainedOn(model.Source, onThese);
        }
        else
        {
            yield return evaluation.Refit == Split.Time ? SplitByTime : SplitByPatient;
        }

        if (evaluation.Credit is not null)
            yield return $"Its data: {evaluation.Credit}";
        if (double.IsNaN(scores.Auroc.Value))
            yield return "There is no AUROC without both readings that a fall followed and readings that none did.";
        foreach (string caveat in FewFalls(evaluation.PatientsWhoFell))
            yield return caveat;

        EarlyReadings early = scores.EarlyReadings;
        string at = double.IsNaN(early.Threshold) ? "each model's threshold" : $"a threshold of {early.Threshold}";
        yield return $"At {at}, {early.FallsFlagged} of {early.Falls} falls were flagged, "
            + $"for {early.ExtraReadingsPerSession:0.00} extra readings a session.";
    }

    private static string[] Row(ScoreCard card)
    {
        if (card.Rows == 0)
            return [card.Scorer.Name(), "did not run"];

        return
        [
            card.Scorer.Name(),
            Show(card.Auroc, AreaFormat),
            Show(card.CuffBaseline.AurocGain, GainFormat),
            Show(card.EstimateBaseline.AurocGain, GainFormat),
            Precision(card.Auprc),
            $"{card.Nadir.Warned}/{card.Nadir.Events}",
            $"{card.Nadir.Warned10MinAhead}",
            Show(card.Nadir.MedianLeadMin, "0"),
            Show(card.Nadir.FalseAlarmsPerSession, "0.00"),
        ];
    }

    private static IEnumerable<string> FewFalls(int patientsWhoFell)
    {
        if (patientsWhoFell is > 0 and < Interval.LeastPatientsWhoFell)
        {
            yield return $"Only {Count(patientsWhoFell, "patient")} fell. With fewer than "
                + $"{Interval.LeastPatientsWhoFell} the intervals are too narrow, so draw no conclusion from them.";
        }
    }

    private static string Shuffled(bool shuffled) => shuffled ? " The labels were shuffled." : "";

    private static string TrainedOn(string source, bool onThese)
    {
        string caveat = onThese ? " Those are these sessions, so the scores flatter it: use --refit." : "";
        return $"The model was trained on: {source}.{caveat}";
    }

    private static string Precision(Interval auprc) => Show(auprc.Value, "0.00");

    // Adding zero turns -0 into 0.
    private static string Show(double value, string format) =>
        double.IsFinite(value) ? (Math.Round(value, 3) + 0.0).ToString(format, CultureInfo.InvariantCulture) : "";

    private static string Show(Interval interval, string format) => double.IsFinite(interval.Lower)
        ? $"{Show(interval.Value, format)} ({Show(interval.Lower, format)} to {Show(interval.Upper, format)})"
        : Show(interval.Value, format);
}

using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.CuffTables;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>An evaluation in words and one table, for the terminal and the page alike.</summary>
/// <param name="Rows">Each has a scorer's name, then its cells.</param>
public sealed record EvaluationText(
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<string> Sentences,
    IReadOnlyList<(string Name, string Value)> Settings,
    IReadOnlyList<string> Headings,
    IReadOnlyList<string[]> Rows)
{
    private const string AreaFormat = "0.000";
    private const string GainFormat = "+0.000;-0.000;0.000";
    private const string SplitByPatient = "Each patient was scored by a model that was fitted without them.";
    private const string SplitByTime =
        "The model was fitted on the first 60% of each patient's sessions, and these are the rest.";

    public static EvaluationText Of(Evaluation evaluation)
    {
        string[] headings =
        [
            "AUROC (95%)", "Over the latest reading", "Over the cuff alone", "Over cuff and estimate", "AUPRC",
            "Warned", "10 min ahead", "Lead, min", "False a session",
        ];
        string[][] rows =
        [
            .. evaluation.Scores.Select(Row),
            .. evaluation.Without.Select(each => Row($"risk without {each.Key}", ShowArea(each.Value.AurocWithout))),
            .. evaluation.Outside.Select(each => Row(each.Key, each.Value)),
        ];
        EvaluationSettings settings = evaluation.Settings;
        (string, string)[] ofRecordings =
        [
            ("Interventions", settings.Interventions.Name().Replace('_', '-')),
            ("Roles", string.Join(", ", settings.Roles.Select(role => $"{role.Key} {role.Value}"))),
        ];
        return new EvaluationText(
            evaluation.Findings, [.. SentencesOf(evaluation)], SettingsOf(settings, ofRecordings), headings, rows);
    }

    public static EvaluationText Of(CuffEvaluation evaluation)
    {
        CuffScores scores = evaluation.Scores;
        Interval latest = scores.LatestReadingAuroc;
        double gainWithoutHistory = scores.AurocWithoutHistory - latest.Value;
        string[] OutsideRow(string name, OutsideScore score) =>
        [
            $"outside: {name}",
            ShowArea(score.Auroc),
            ShowGain(score.Baselines[Scorer.LatestReading.Name()].AurocGain),
            Precision(score.Auprc),
        ];

        string[][] rows =
        [
            ["cuff_risk", ShowArea(scores.Auroc), ShowGain(scores.AurocGain), Precision(scores.Auprc)],
            ["without history", ShowArea(scores.AurocWithoutHistory), Show(gainWithoutHistory, GainFormat), ""],
            ["latest reading", ShowArea(latest), "", Precision(scores.LatestReadingAuprc)],
            .. evaluation.Outside.Select(each => OutsideRow(each.Key, each.Value)),
        ];
        string[] headings = ["AUROC (95%)", "Over the latest reading", "AUPRC"];
        return new EvaluationText(
            evaluation.Findings, [.. SentencesOf(evaluation)], SettingsOf(evaluation.Settings, []), headings, rows);
    }

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    internal static string ShowArea(double area) => Show(area, AreaFormat);

    internal static string ShowArea(Interval area) => Show(area, AreaFormat);

    internal static string ShowGain(Interval gain) => Show(gain, GainFormat);

    private static (string, string)[] SettingsOf(EvaluationSettings settings, (string, string)[] more) =>
    [
        ("End point", settings.EndPoint.Name()),
        ("Horizon", $"{settings.HorizonS / 60:0.#} min"),
        ("Refitted", settings.Refit is { } split ? $"by {split.Name()}" : "no"),
        .. more,
        ("Cuff model", $"version {settings.CuffModelVersion}"),
        ("EdgeIdh", Product.Version),
    ];

    private static IEnumerable<string> SentencesOf(Evaluation evaluation)
    {
        string sessions = Count(evaluation.Sessions, evaluation.Simulated ? "simulated session" : "session");
        string horizon = $"{evaluation.Settings.HorizonS / 60:0.#}";
        string falls = evaluation.Rows == 0
            ? "None has a minute that can be scored."
            : $"A fall followed {100 * evaluation.EventRate:0.0}% of {evaluation.Rows} minutes within {horizon}.";
        yield return $"{sessions} of {Count(evaluation.Patients, "patient")} ({evaluation.Source}). "
            + $"{falls}{Shuffled(evaluation.ShuffledLabels)}";
        yield return evaluation.Model is { } model
            ? TrainedOn(model.Source, model.Source == evaluation.Source)
            : SplitByPatient;
        yield return Describe(evaluation.Interventions, evaluation.Settings);
        foreach (string caveat in FewFalls(evaluation.PatientsWhoFell).Concat(evaluation.Notes))
            yield return caveat;
    }

    private static string Describe(InterventionCount noted, EvaluationSettings settings)
    {
        if (noted.Count == 0)
            return "No intervention was noted before a fall, so no minute is left out for one.";

        string count = $"Nurses noted {Count(noted.Count, "intervention")} before any fall, "
            + $"in {Count(noted.Sessions, "session")}.";
        return settings.Interventions switch
        {
            InterventionRule.AsFall => $"{count} The first in each session counts as its fall.",
            InterventionRule.Ignore => $"{count} They are ignored, so a fall that one prevented counts as no fall.",
            _ => $"{count} Each may have prevented one, so {Count(noted.RowsLeftOutBefore, "minute")} before them and "
                + $"{noted.RowsLeftOutAfter} after are left out, and no alarm near one counts as false.",
        };
    }

    private static IEnumerable<string> SentencesOf(CuffEvaluation evaluation)
    {
        CuffScores scores = evaluation.Scores;
        Labelling labelling = evaluation.Settings.Labelling;
        yield return $"{Count(evaluation.Sessions, "session")} of {Count(evaluation.Patients, "patient")} "
            + $"({evaluation.Source}). Of {scores.Rows} readings that could be scored, {scores.RowsBeforeFall} had "
            + $"{labelling.DescribeFall()} within {labelling.HorizonS / 60:0.#} min."
            + Shuffled(evaluation.ShuffledLabels);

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
        foreach (string caveat in FewFalls(evaluation.PatientsWhoFell).Concat(evaluation.Notes))
            yield return caveat;

        EarlyReadings early = scores.EarlyReadings;
        double threshold = early.Threshold;
        string at = double.IsNaN(threshold) ? "each model's threshold" : $"a threshold of {threshold:0.####}";
        yield return $"At {at}, {early.FallsFlagged} of {early.Falls} falls were flagged, "
            + $"for {early.ExtraReadingsPerSession:0.00} extra readings a session.";
    }

    private static string[] Row(string name, params IEnumerable<string> cells) => [name, .. cells];

    private static string[] Row(string name, OutsideScore score) =>
    [
        $"outside: {name}",
        ShowArea(score.Auroc),
        .. score.Baselines.Values.Select(baseline => ShowGain(baseline.AurocGain)),
        Precision(score.Auprc),
    ];

    private static string[] Row(ScoreCard card)
    {
        if (card.Rows == 0)
            return [card.Scorer.Name(), "did not run"];

        return
        [
            card.Scorer.Name(),
            ShowArea(card.Auroc),
            card.Scorer == Scorer.LatestReading ? "" : ShowGain(card.LatestReading.AurocGain),
            card.Scorer == Scorer.CuffBaseline ? "" : ShowGain(card.CuffBaseline.AurocGain),
            card.Scorer == Scorer.EstimateBaseline ? "" : ShowGain(card.EstimateBaseline.AurocGain),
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

using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Reports;
using EdgeIdh.Research.ClosedLoop;
using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>What a scorer's curve is drawn beside.</summary>
internal enum CurveKind
{
    /// <summary>One of ours, beside the baselines.</summary>
    Alone,
    Baseline,

    /// <summary>The risk less one method, beside the whole.</summary>
    Without,

    /// <summary>A researcher's, beside the baselines.</summary>
    Outside,
}

/// <summary>What one scorer's curves are drawn from.</summary>
/// <param name="Calibration">Empty for a score that is not a chance.</param>
internal sealed record ScorerCurves(
    CurveKind Kind, IEnumerable<ScoredRow> Rows, IReadOnlyList<CalibrationBin> Calibration);

/// <summary>An evaluation's <c>report.html</c>: its answers, curves, figures and settings.</summary>
internal static class EvaluationPage
{
    // A corner of the curve is left out only if it is this near to the last one kept: about a pixel.
    private const double LeastStep = 1.0 / 400;

    /// <param name="curves">One for each row of the text's table. The scorer on trial is first.</param>
    public static void Write(
        Stream stream,
        string source,
        bool simulated,
        EvaluationText text,
        IEnumerable<ScorerCurves> curves,
        ScheduleTrial? schedules = null)
    {
        new WebPage("evaluation-report.js").Write(stream, $"Evaluation: {source}", json =>
        {
            json.WriteFields([new("software", Product.Version), new("source", source)]);
            json.WriteBoolean("simulated", simulated);
            json.WriteTexts("sentences", text.Sentences);
            WriteFindings(json, text.Findings);
            json.WriteStartObject("settings");
            foreach ((string name, string value) in text.Settings)
                json.WriteString(name, value);
            json.WriteEndObject();
            json.WriteStartArray("scorers");
            foreach ((string[] row, ScorerCurves each) in text.Rows.Zip(curves))
                WriteScorer(json, text.Headings, row, each);
            json.WriteEndArray();
            if (schedules is not null)
                ScheduleText.WriteForPage(json, schedules);
        });
    }

    /// <summary>
    /// The share of falls caught against the share of other moments flagged, as the threshold drops. Rows with no score
    /// are passed over. It is empty without rows of both kinds.
    /// </summary>
    internal static List<(double FalseShare, double TrueShare)> Roc(IEnumerable<ScoredRow> rows)
    {
        List<double> positives = [];
        List<double> negatives = [];
        foreach (ScoredRow row in rows.Where(row => !double.IsNaN(row.Score)))
            (row.Label ? positives : negatives).Add(row.Score);
        if (positives.Count == 0 || negatives.Count == 0)
            return [];

        List<(double FalseShare, double TrueShare)> curve = [(0, 0)];
        (double, double) previous = curve[0];
        foreach ((double falseShare, double trueShare) in Corners(positives, negatives))
        {
            double step = falseShare - curve[^1].FalseShare + trueShare - curve[^1].TrueShare;
            bool isLast = falseShare == 1 && trueShare == 1;
            if (step >= LeastStep || isLast)
            {
                if (previous != curve[^1])
                    curve.Add(previous);
                curve.Add((falseShare, trueShare));
            }

            previous = (falseShare, trueShare);
        }

        return curve;
    }

    private static IEnumerable<(double FalseShare, double TrueShare)> Corners(
        List<double> positives, List<double> negatives)
    {
        static double HighestOf(List<double> sorted, int left) => left > 0 ? sorted[left - 1] : double.NegativeInfinity;

        positives.Sort();
        negatives.Sort();
        int positivesLeft = positives.Count;
        int negativesLeft = negatives.Count;
        while (positivesLeft + negativesLeft > 0)
        {
            double threshold = Math.Max(HighestOf(positives, positivesLeft), HighestOf(negatives, negativesLeft));
            while (positivesLeft > 0 && positives[positivesLeft - 1] == threshold)
                positivesLeft--;
            while (negativesLeft > 0 && negatives[negativesLeft - 1] == threshold)
                negativesLeft--;
            yield return (1 - (double)negativesLeft / negatives.Count, 1 - (double)positivesLeft / positives.Count);
        }
    }

    private static void WriteFindings(Utf8JsonWriter json, IReadOnlyList<Finding> findings)
    {
        json.WriteStartArray("findings");
        foreach (Finding finding in findings)
        {
            json.WriteStartObject();
            json.WriteFields([new("question", finding.Question), new("answer", finding.Answer)]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteScorer(
        Utf8JsonWriter json, IReadOnlyList<string> headings, string[] row, ScorerCurves curves)
    {
        json.WriteStartObject();
        json.WriteString("name", row[0]);
        json.WriteString("kind", curves.Kind.Name());
        json.WriteSeries("roc", Roc(curves.Rows));
        json.WriteSeries("calibration", [.. curves.Calibration.Select(bin => (bin.Predicted, bin.Observed))]);
        json.WriteStartObject("figures");
        foreach ((int column, string heading) in headings.Index())
            json.WriteString(heading, row.ElementAtOrDefault(1 + column) ?? "");
        json.WriteEndObject();
        json.WriteEndObject();
    }
}

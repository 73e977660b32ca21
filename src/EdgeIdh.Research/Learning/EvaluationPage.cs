using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Reports;

namespace EdgeIdh.Research.Learning;

/// <summary>One scorer's part of an evaluation's page.</summary>
/// <param name="Rows">Each scored moment, and whether a fall followed it. Those with no score are passed over.</param>
/// <param name="Calibration">Empty for a score that is not a chance.</param>
/// <param name="Figures">Its row of the table, ready to read.</param>
internal sealed record ScorerPlot(
    string Name, bool IsBaseline, IEnumerable<(double Score, bool Label)> Rows, IReadOnlyList<CalibrationBin> Calibration, IReadOnlyList<(string Heading, string Text)> Figures);

/// <summary>An evaluation's <c>report.html</c>: ROC and calibration curves beside the baselines', and the figures.</summary>
internal static class EvaluationPage
{
    // A corner of the curve is left out only if it is this near to the last one kept: about a pixel.
    private const double LeastStep = 1.0 / 400;

    /// <param name="sentences">What was scored and how, with any caveat.</param>
    /// <param name="scorers">The one on trial first.</param>
    public static void Write(Stream stream, string source, bool simulated, IReadOnlyList<string> sentences, IReadOnlyList<ScorerPlot> scorers) =>
        new WebPage("evaluation-report.js").Write(stream, $"Evaluation: {source}", json =>
        {
            json.WriteFields([new("software", Product.Version), new("source", source)]);
            json.WriteBoolean("simulated", simulated);
            json.WriteTexts("sentences", sentences);
            json.WriteStartArray("scorers");
            foreach (ScorerPlot scorer in scorers)
                Write(json, scorer);
            json.WriteEndArray();
        });

    /// <summary>The share of falls caught against the share of other moments flagged, as the threshold drops. Empty without both.</summary>
    internal static List<(double FalseShare, double TrueShare)> Roc(IEnumerable<(double Score, bool Label)> rows)
    {
        List<double> positives = [], negatives = [];
        foreach ((double score, bool label) in rows.Where(row => !double.IsNaN(row.Score)))
            (label ? positives : negatives).Add(score);
        if (positives.Count == 0 || negatives.Count == 0)
            return [];

        CollectionsMarshal.AsSpan(positives).Sort();
        CollectionsMarshal.AsSpan(negatives).Sort();
        List<(double FalseShare, double TrueShare)> curve = [(0, 0)];
        (double, double) corner = curve[0];
        for (int p = positives.Count, n = negatives.Count; p + n > 0;)
        {
            double threshold = Math.Max(p > 0 ? positives[p - 1] : double.NegativeInfinity, n > 0 ? negatives[n - 1] : double.NegativeInfinity);
            while (p > 0 && positives[p - 1] == threshold)
                p--;
            while (n > 0 && negatives[n - 1] == threshold)
                n--;

            (double x, double y) = (1 - (double)n / negatives.Count, 1 - (double)p / positives.Count);
            if (x - curve[^1].FalseShare + y - curve[^1].TrueShare >= LeastStep || p + n == 0)
                curve.AddRange(corner == curve[^1] ? [(x, y)] : [corner, (x, y)]);
            corner = (x, y);
        }

        return curve;
    }

    private static void Write(Utf8JsonWriter json, ScorerPlot scorer)
    {
        json.WriteStartObject();
        json.WriteString("name", scorer.Name);
        json.WriteBoolean("baseline", scorer.IsBaseline);
        json.WriteSeries("roc", Roc(scorer.Rows));
        json.WriteSeries("calibration", [.. scorer.Calibration.Select(bin => (bin.Predicted, bin.Observed))]);
        json.WriteStartObject("figures");
        json.WriteFields([.. scorer.Figures.Select(figure => new Field(figure.Heading, figure.Text))]);
        json.WriteEndObject();
        json.WriteEndObject();
    }
}

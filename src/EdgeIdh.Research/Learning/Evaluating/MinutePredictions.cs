using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>The <c>predictions.csv</c> of recordings: a line for each labelled minute.</summary>
internal static class MinutePredictions
{
    public static IReadOnlyList<string> OwnColumns { get; } = [.. Fields(null, 0, false).Select(each => each.Name)];

    /// <param name="added">Further columns, each with a score for every line.</param>
    public static void Write(Stream stream, ScoredSession[] sessions, (string Name, double[] Scores)[] added)
    {
        IEnumerable<Field> AddedAt(int line) => added.Select(each => new Field(each.Name, each.Scores[line]));

        Field[] headings = [.. Fields(null, 0, false), .. added.Select(each => new Field(each.Name, 0.0))];
        using var table = new CsvWriter(stream, headings);
        int written = 0;
        foreach (ScoredSession scored in sessions)
        {
            foreach ((int row, bool label) in scored.Session.ScoredRows.Zip(scored.Session.Labels))
            {
                table.Write([.. Fields(scored, row, label), .. AddedAt(written)]);
                written++;
            }
        }
    }

    /// <param name="scored">Null for the headings alone.</param>
    private static Field[] Fields(ScoredSession? scored, int row, bool label) =>
    [
        new("patient", scored?.Session.Patient),
        new("session", scored?.Session.Name),
        new("time_s", scored?.Session.TimesS[row]),
        new("label", Field.Flag(label)),
        new("fall_s", scored?.Session.FallS),
        .. Enum.GetValues<Scorer>().Select(scorer => new Field(scorer.Name(), scored?[scorer][row])),
        new("systolic_mmhg", scored?.CuffMmHgAt(row)),
    ];
}

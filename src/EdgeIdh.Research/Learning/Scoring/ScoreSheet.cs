using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>One session of a <see cref="ScoreSheet"/>, be it a recording or a cuff table's.</summary>
/// <param name="TimesS">Of all its rows, in order.</param>
/// <param name="ScoredRows">The rows that have a label.</param>
/// <param name="Labels">One for each of those.</param>
internal sealed record SheetSession(string Patient, string Name, double[] TimesS, int[] ScoredRows, bool[] Labels)
{
    /// <summary>Other names by which a table of scores may know it.</summary>
    public (string Patient, string Name)? Alias { get; init; }

    public static SheetSession Of(LabelledSession session) =>
        new(session.Patient, session.Name, session.TimesS, session.ScoredRows, session.Labels);
}

/// <summary>A baseline on the very rows that a scorer was scored on, and how far the scorer is ahead there.</summary>
/// <param name="Rows">Those at which both had a score.</param>
public sealed record Comparison(double Auroc, double Auprc, Interval AurocGain, int Rows);

/// <summary>
/// The labelled rows of many sessions, end to end. A column of scores has a number for each, or NaN. Every column is
/// scored under the same redraws of the patients, so that two compare draw by draw.
/// </summary>
internal sealed class ScoreSheet
{
    private readonly int[] _patients;
    private readonly bool[] _labels;
    private readonly int[] _starts;
    private readonly int _patientCount;

    public ScoreSheet(IReadOnlyList<SheetSession> sessions)
    {
        Sessions = sessions;
        Dictionary<string, int> indexes = [];
        _starts = new int[sessions.Count + 1];
        foreach ((int i, SheetSession session) in sessions.Index())
        {
            indexes.TryAdd(session.Patient, indexes.Count);
            _starts[i + 1] = _starts[i] + session.Labels.Length;
        }

        _patientCount = indexes.Count;
        _patients = [.. sessions.SelectMany(each => Enumerable.Repeat(indexes[each.Patient], each.Labels.Length))];
        _labels = [.. sessions.SelectMany(session => session.Labels)];
    }

    public IReadOnlyList<SheetSession> Sessions { get; }

    public int Rows => _labels.Length;

    public static int CountPatientsWhoFell(IEnumerable<ScoredRow> rows) =>
        rows.Where(row => row.Label).DistinctBy(row => row.Patient).Count();

    /// <summary>Where a session's rows start in a column.</summary>
    public int StartOf(int session) => _starts[session];

    /// <param name="scoresOf">Gives a session's scores at all its rows, from its place in the sheet.</param>
    public double[] Column(Func<int, double[]> scoresOf)
    {
        double[] ScoredOf(int session)
        {
            double[] scores = scoresOf(session);
            return Array.ConvertAll(Sessions[session].ScoredRows, row => scores[row]);
        }

        return [.. Enumerable.Range(0, Sessions.Count).MapOnAllCores(ScoredOf).SelectMany(scores => scores)];
    }

    /// <summary>The rows at which a column, and any other that is given, has a score.</summary>
    public IEnumerable<ScoredRow> RowsOf(double[] scores, double[]? alsoKnown = null) => Enumerable.Range(0, Rows)
        .Where(row => !double.IsNaN(scores[row]) && !double.IsNaN((alsoKnown ?? scores)[row]))
        .Select(row => new ScoredRow(scores[row], _labels[row], _patients[row]));

    /// <returns>One for each draw. The first is of the patients as they are.</returns>
    public CurveAreas[] Areas(double[] scores, double[]? alsoKnown = null, int redraws = Ranking.UsualRedraws)
    {
        var ranking = new Ranking(RowsOf(scores, alsoKnown));
        return [.. Ranking.Draws(_patientCount, redraws).Select(ranking.Areas)];
    }

    public Comparison Compare(double[] scores, double[] baseline, int redraws = Ranking.UsualRedraws)
    {
        CurveAreas[] ours = Areas(scores, alsoKnown: baseline, redraws);
        CurveAreas[] theirs = Areas(baseline, alsoKnown: scores, redraws);
        Interval gain = Interval.Of(ours.Zip(theirs, (own, other) => own.Auroc - other.Auroc));
        return new Comparison(theirs[0].Auroc, theirs[0].Auprc, gain, RowsOf(scores, baseline).Count());
    }
}

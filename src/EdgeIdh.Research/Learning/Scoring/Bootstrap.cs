namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>Scores sessions under the same redraws of their patients, so that scorers compare draw by draw.</summary>
internal sealed class Bootstrap
{
    private readonly IReadOnlyList<ScoredSession> _sessions;
    private readonly Dictionary<string, int> _patientIndexes = [];
    private readonly int[][] _draws;

    public Bootstrap(IReadOnlyList<ScoredSession> sessions)
    {
        _sessions = sessions;
        foreach (ScoredSession scored in sessions)
            _patientIndexes.TryAdd(scored.Session.Patient, _patientIndexes.Count);
        _draws = [.. Ranking.Draws(_patientIndexes.Count)];
    }

    /// <summary>A scorer's rows, at the minutes when another had a score too.</summary>
    public IEnumerable<ScoredRow> RowsOf(Scorer scorer, Scorer alsoKnown) =>
        _sessions.SelectMany(scored => scored.RowsOf(scorer, _patientIndexes[scored.Session.Patient], alsoKnown));

    /// <returns>One for each draw. The first is of the patients as they are.</returns>
    public CurveAreas[] Areas(Scorer scorer, Scorer alsoKnown)
    {
        var ranking = new Ranking(RowsOf(scorer, alsoKnown));
        return Array.ConvertAll(_draws, ranking.Areas);
    }

    public Comparison Compare(Scorer scorer, Scorer baseline)
    {
        CurveAreas[] ours = Areas(scorer, alsoKnown: baseline);
        CurveAreas[] theirs = Areas(baseline, alsoKnown: scorer);
        Interval gain = Interval.Of(ours.Zip(theirs, (own, other) => own.Auroc - other.Auroc));
        return new Comparison(theirs[0].Auroc, theirs[0].Auprc, gain);
    }
}

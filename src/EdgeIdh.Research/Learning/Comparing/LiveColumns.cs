using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Comparing;

/// <summary>The scores that researchers' programs sent to the chairs, as columns of a sheet.</summary>
internal static class LiveColumns
{
    /// <summary>A score stands this long, so a program that has stopped is not scored on its last word.</summary>
    private const double StandsForS = 60;

    /// <param name="sessions">In the sheet's order.</param>
    public static IEnumerable<OutsideColumn> Of(ScoreSheet sheet, IReadOnlyList<LabelledSession> sessions) => sessions
        .SelectMany(session => session.LiveScores.Select(score => score.Name))
        .Distinct()
        .Order(StringComparer.Ordinal)
        .Select(name => new OutsideColumn(name, sheet.Column(i => AtEachRow(sessions[i], name)), IsLive: true));

    private static double[] AtEachRow(LabelledSession session, string name)
    {
        ScoreRow[] sent = [.. session.LiveScores.Where(score => score.Name == name)];
        double[] scores = new double[session.TimesS.Length];
        int arrived = 0;
        for (int row = 0; row < scores.Length; row++)
        {
            double timeS = session.TimesS[row];
            while (arrived < sent.Length && sent[arrived].TimeS <= timeS)
                arrived++;
            bool stands = arrived > 0 && timeS - sent[arrived - 1].TimeS <= StandsForS;
            scores[row] = stands ? sent[arrived - 1].Value : double.NaN;
        }

        return scores;
    }
}

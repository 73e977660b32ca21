namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// Scores a cuff model of version 1, which older files and recordings hold. It is a pair of logistic regressions for a
/// reading under 90, whatever the patient's limit.
/// </summary>
internal static class CuffModelVersion1
{
    public const int InputsWithoutHistory = 2;

    private const double OrdinaryFalls = 0.1;
    private const double OrdinarySwingMmHg = 30;

    public static IReadOnlyList<string> InputNames { get; } = ["nearness", "under_highest", "past_falls", "past_swing"];

    public static double LogOdds(CuffFit withoutHistory, CuffFit? withHistory, in CuffFacts facts)
    {
        CuffPast past = facts.Past;
        CuffFit fit = past.Sessions > 0 ? withHistory ?? withoutHistory : withoutHistory;
        return fit.Apply(
        [
            -Math.Log(Math.Max(10, facts.LatestMmHg - 60)),
            facts.HighestMmHg - facts.LatestMmHg,
            Math.Sqrt((past.FallsUnderUsualLimit + OrdinaryFalls) / (past.Sessions + 1)),
            (past.SwingsMmHg + OrdinarySwingMmHg) / (past.Sessions + 1),
        ]);
    }
}

using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// What <c>cuff_risk</c> knows at a reading. A chair and a table both come to it by <see cref="Before"/> and <see
/// cref="After"/>.
/// </summary>
/// <param name="LatestMmHg">NaN before the first reading.</param>
/// <param name="PastFalls">How many of the past sessions went under 90.</param>
/// <param name="PastSwingsMmHg">Each past session's highest reading less its lowest, summed.</param>
public readonly record struct CuffFacts(
    double LatestMmHg, double HighestMmHg, double PastSessions, double PastFalls, double PastSwingsMmHg)
{
    // One imagined, ordinary session joins the real ones, so that a history of one or two cannot swing the risk.
    private const double OrdinaryFalls = 0.1;
    private const double OrdinarySwingMmHg = 30;

    private const double DropToNameMmHg = 15;
    private const double SwingToNameMmHg = 40;

    /// <summary>The model's inputs. More is worse, and only the last two need a history.</summary>
    public static IReadOnlyList<string> InputNames { get; } = ["nearness", "under_highest", "past_falls", "past_swing"];

    public static CuffFacts Before(PatientHistory history) => new(
        LatestMmHg: double.NaN,
        HighestMmHg: double.NaN,
        PastSessions: history.Sessions.Count,
        PastFalls: history.Sessions.Count(session => session.LowestMmHg < CuffModel.LowMmHg),
        PastSwingsMmHg: history.Sessions.Sum(session => session.HighestMmHg - session.LowestMmHg));

    public CuffFacts After(double systolicMmHg) =>
        this with { LatestMmHg = systolicMmHg, HighestMmHg = double.MaxNumber(HighestMmHg, systolicMmHg) };

    public double Input(int index) => index switch
    {
        // A millimetre matters more at 100 than at 160, and the first past fall more than the sixth.
        0 => -Math.Log(Math.Max(10, LatestMmHg - 60)),
        1 => HighestMmHg - LatestMmHg,
        2 => Math.Sqrt((PastFalls + OrdinaryFalls) / (PastSessions + 1)),
        _ => (PastSwingsMmHg + OrdinarySwingMmHg) / (PastSessions + 1),
    };

    /// <summary>For a nurse: "104 now, and under 90 in 4 of the last 10 sessions."</summary>
    public string Reason(string when = "now")
    {
        string drop = HighestMmHg - LatestMmHg >= DropToNameMmHg ? $", down from {HighestMmHg:0.#}" : "";
        double swingMmHg = PastSwingsMmHg / PastSessions;
        string swing = swingMmHg >= SwingToNameMmHg
            ? $" Their pressure has ranged over {swingMmHg:0} mmHg a session."
            : "";
        return $"{LatestMmHg:0.#} {when}{drop}, and {DescribePast()}.{swing}";
    }

    internal string DescribePast() => (PastSessions, PastFalls) switch
    {
        (0, _) => "no recent session is known",
        (1, 0) => "not under 90 in the last session",
        (1, _) => "under 90 in the last session",
        (_, 0) => $"not under 90 in the last {PastSessions} sessions",
        _ => $"under 90 in {PastFalls} of the last {PastSessions} sessions",
    };
}

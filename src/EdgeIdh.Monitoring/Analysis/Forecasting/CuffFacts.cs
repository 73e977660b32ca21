using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// What <c>cuff_risk</c> knows at a reading. A chair and a table both come to it by <see cref="Before"/> and <see
/// cref="After"/>. The session's three readings are NaN before its first.
/// </summary>
public readonly record struct CuffFacts(
    double LatestMmHg, double HighestMmHg, double LowestMmHg, double LimitMmHg, CuffPast Past)
{
    private const double DropToNameMmHg = 15;
    private const double SwingToNameMmHg = 40;

    public static CuffFacts Before(PatientHistory history, double limitMmHg = Nadir.UsualLimitMmHg) =>
        new(double.NaN, double.NaN, double.NaN, limitMmHg, CuffPast.Of(history, limitMmHg));

    public CuffFacts After(double systolicMmHg) => this with
    {
        LatestMmHg = systolicMmHg,
        HighestMmHg = double.MaxNumber(HighestMmHg, systolicMmHg),
        LowestMmHg = double.MinNumber(LowestMmHg, systolicMmHg),
    };

    /// <summary>The same, had the patient been new.</summary>
    public CuffFacts WithoutHistory() => this with { Past = default };

    /// <summary>For a nurse: "104 now, and under 90 in 4 of the last 10 sessions."</summary>
    public string Reason(string when = "now")
    {
        string drop = HighestMmHg - LatestMmHg >= DropToNameMmHg ? $", down from {HighestMmHg:0.#}" : "";
        double swingMmHg = Past.SwingsMmHg / Past.Sessions;
        string swing = swingMmHg >= SwingToNameMmHg
            ? $" Their pressure has ranged over {swingMmHg:0} mmHg a session."
            : "";
        return $"{LatestMmHg:0.#} {when}{drop}, and {DescribePast()}.{swing}";
    }

    internal CuffFacts AtUsualLimit() =>
        this with { LimitMmHg = Nadir.UsualLimitMmHg, Past = Past with { Falls = Past.FallsUnderUsualLimit } };

    internal string DescribePast()
    {
        string under = $"under {LimitMmHg:0.#}";
        return (Past.Sessions, Past.Falls) switch
        {
            (0, _) => "no recent session is known",
            (1, 0) => $"not {under} in the last session",
            (1, _) => $"{under} in the last session",
            (_, 0) => $"not {under} in the last {Past.Sessions} sessions",
            _ => $"{under} in {Past.Falls} of the last {Past.Sessions} sessions",
        };
    }
}

/// <summary>A patient's past sessions as sums. The default value is that of a new patient.</summary>
/// <param name="Falls">How many went under today's limit.</param>
/// <param name="SwingsMmHg">Each one's highest reading less its lowest.</param>
/// <param name="LogSwings">The logarithm of each one's highest reading over its lowest.</param>
/// <param name="LogLows">The logarithm of each one's lowest reading.</param>
/// <param name="LogLowScatter">The squared distance of each of those from their mean.</param>
public readonly record struct CuffPast(
    int Sessions,
    int Falls,
    int FallsUnderUsualLimit,
    double SwingsMmHg,
    double LogSwings,
    double LogLows,
    double LogLowScatter)
{
    internal static CuffPast Of(PatientHistory history, double limitMmHg)
    {
        IReadOnlyList<PastSession> sessions = history.Sessions;
        double logLows = sessions.Sum(past => Math.Log(past.LowestMmHg));
        return new CuffPast(
            sessions.Count,
            Falls: sessions.Count(past => past.LowestMmHg < limitMmHg),
            FallsUnderUsualLimit: sessions.Count(past => past.LowestMmHg < Nadir.UsualLimitMmHg),
            SwingsMmHg: sessions.Sum(past => past.HighestMmHg - past.LowestMmHg),
            LogSwings: sessions.Sum(past => Math.Log(past.HighestMmHg / past.LowestMmHg)),
            logLows,
            LogLowScatter: sessions.Sum(past => Math.Pow(Math.Log(past.LowestMmHg) - logLows / sessions.Count, 2)));
    }
}

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// The inputs of a <see cref="CuffOutlook"/>. Each is about zero for an ordinary patient. Imagined, ordinary sessions
/// join the real ones, so that a history of one or two cannot swing the risk, and none at all needs no second model.
/// </summary>
public static class CuffInputs
{
    public const double OrdinaryMmHg = 130;
    public const int LevelCount = 2;
    public const int SpreadCount = 3;

    private const double OrdinaryLowMmHg = 110;
    private const double OrdinaryLogSwing = 0.22;
    private const double OrdinaryLogLowDeviation = 0.1;

    /// <summary>Those of the level, then those of the spread.</summary>
    public static IReadOnlyList<string> Names { get; } =
        ["latest", "usual_low", "past_swing", "swing_today", "past_low_scatter"];

    /// <summary>
    /// They say where the pressure is heading: from the latest reading towards the patient's usual low.
    /// </summary>
    public static void OfLevel(in CuffFacts facts, Span<double> inputs)
    {
        // The root is flatter than the logarithm at low readings, from which pressure tends to come back.
        inputs[0] = 2 * Math.Sqrt(facts.LatestMmHg / OrdinaryMmHg) - 2;

        double imaginedLowMmHg = (facts.LatestMmHg + OrdinaryLowMmHg) / 2;
        double usualLogLow = (facts.Past.LogLows + Math.Log(imaginedLowMmHg)) / (facts.Past.Sessions + 1);
        inputs[1] = usualLogLow - Math.Log(OrdinaryMmHg);
    }

    /// <summary>They say how unsteady the patient is: within past sessions, today, and from day to day.</summary>
    public static void OfSpread(in CuffFacts facts, Span<double> inputs)
    {
        CuffPast past = facts.Past;
        double usualLogSwing = (past.LogSwings + OrdinaryLogSwing) / (past.Sessions + 1);
        inputs[0] = Math.Log(usualLogSwing / OrdinaryLogSwing);
        inputs[1] = Math.Log(facts.HighestMmHg / facts.LowestMmHg);

        const int Imagined = 2;
        const double OrdinaryVariance = OrdinaryLogLowDeviation * OrdinaryLogLowDeviation;
        int freedom = Math.Max(0, past.Sessions - 1) + Imagined;
        double variance = (past.LogLowScatter + Imagined * OrdinaryVariance) / freedom;
        inputs[2] = Math.Log(variance / OrdinaryVariance) / 2;
    }
}

namespace EdgeIdh.Contracts.Measurements;

/// <summary>
/// Nadir90/100, the definition of a fall that tracks mortality best (Flythe, JASN 26:724, 2015). The alarm's usual
/// limit, the schedule and every count of falls rest on it.
/// </summary>
public static class Nadir
{
    public const double UsualLimitMmHg = 90;
    public const double LimitAfterHighStartMmHg = 100;
    public const double HighStartMmHg = 160;

    private const int FrequentPercent = 30;

    // Our choice. One fall is 30% of up to three sessions, and is no habit.
    private const int LeastFallsOfHabit = 2;

    /// <param name="startMmHg">The systolic pressure before dialysis.</param>
    public static double LimitMmHg(double startMmHg) =>
        startMmHg >= HighStartMmHg ? LimitAfterHighStartMmHg : UsualLimitMmHg;

    /// <summary>The paper's share of sessions, by which a unit's figures count its patients.</summary>
    /// <returns>Null with no session to go by.</returns>
    public static bool? IsFrequent(int falls, int sessions) =>
        sessions == 0 ? null : 100 * falls >= FrequentPercent * sessions;

    /// <summary>Whether one patient is to be watched more closely for their recent falls.</summary>
    /// <returns>Null with no session to go by.</returns>
    public static bool? FallsOften(int falls, int sessions) =>
        sessions == 0 ? null : falls >= LeastFallsOfHabit && IsFrequent(falls, sessions) == true;
}

using EdgeIdh.Monitoring;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research.ClosedLoop;

/// <summary>Our schedule beside fixed ones, on the same simulated sessions.</summary>
/// <param name="Results">Ours and the fixed ones of 30 and 15 minutes, with each kit.</param>
/// <param name="FixedCurve">Fixed schedules from sparse to dense: delay against readings.</param>
/// <param name="FixedAtEqualReadings">The fixed one that spends no fewer readings than ours with a cuff alone.</param>
public sealed record ScheduleTrial(
    int Sessions,
    IReadOnlyList<ScheduleScore> Results,
    IReadOnlyList<ScheduleScore> FixedCurve,
    ScheduleScore FixedAtEqualReadings)
{
    private const double ShortestFixedMin = 5;

    private static readonly double[] CurveMin = [60, 30, 15, 8];

    /// <param name="kits">Those to try beside the cuff alone.</param>
    internal static ScheduleTrial Run(
        IReadOnlyList<SimulationSettings> simulations,
        MonitorSettings settings,
        IReadOnlyList<Kit> kits,
        Action<string>? progress,
        CancellationToken cancellation)
    {
        var cohort = new Cohort(simulations, settings, progress, cancellation);
        ScheduleScore[] ours = [.. kits.Prepend(Kit.CuffAlone).Select(kit => cohort.Score(fixedMin: null, kit))];

        // No sensor has a say in a fixed schedule, so one run with no waveforms stands for every kit.
        ScheduleScore[] curve = [.. CurveMin.Select(fixedMin => cohort.Score(fixedMin, Kit.CuffAlone))];
        IEnumerable<ScheduleScore> baselines = curve
            .Where(score => score.FixedMin is 30 or 15)
            .SelectMany(score => ours.Select(each => score with { Kit = each.Kit }));
        ScheduleScore equal = SpendingAsMany(ours[0].ReadingsPerSession, curve[1], cohort);
        return new ScheduleTrial(simulations.Count, [.. ours, .. baselines], curve, equal);
    }

    private static ScheduleScore SpendingAsMany(double readings, ScheduleScore halfHourly, Cohort cohort)
    {
        // A session's readings are whole, so each try has one more than the last, in intervals that fill the session.
        double intervalsAtHalfHourly = Math.Ceiling(cohort.Minutes / halfHourly.FixedMin!.Value);
        double intervals = Math.Max(1, intervalsAtHalfHourly + Math.Floor(readings - halfHourly.ReadingsPerSession));
        while (true)
        {
            double fixedMin = Math.Max(ShortestFixedMin, Math.Ceiling(10 * cohort.Minutes / intervals) / 10);
            ScheduleScore score = cohort.Score(fixedMin, Kit.CuffAlone);
            if (score.ReadingsPerSession >= readings || fixedMin == ShortestFixedMin)
                return score;
            intervals++;
        }
    }
}

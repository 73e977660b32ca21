using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Simulation;

/// <summary>What a session's true pressure does.</summary>
public enum SessionKind
{
    /// <summary>It stays above the limit, though it wanders and may sag.</summary>
    Calm,

    /// <summary>It drops towards the limit, and recovers with no help.</summary>
    Dip,

    /// <summary>It slides under the limit while the vessels constrict.</summary>
    GradualConstricting,

    /// <summary>It slides under the limit because the vessels dilate.</summary>
    GradualDilating,

    /// <summary>It drops under the limit within minutes.</summary>
    Sudden,
}

/// <summary>How a session goes if nobody steps in before the fall. No sensor and no reading changes it.</summary>
/// <param name="HasSignBefore">Whether the vessels had begun to constrict or dilate ten minutes before a fall.</param>
/// <param name="FallS">The first second with the true systolic pressure under the limit; null if there is none.</param>
/// <param name="LimitMmHg">90, or 100 after a reading of 160 or more before dialysis (Flythe's Nadir90/100).</param>
public sealed record SessionTruth(SessionKind Kind, bool HasSignBefore, double? FallS, double LimitMmHg)
{
    private const int SignAheadS = 600;

    // A recorded course has no known cause, so its fall is called sudden by how high the pressure had just been.
    private const double SuddenFromAboveMmHg = 25;

    public static SessionTruth Of(SimulationSettings settings) => Of(SessionPlan.Draw(settings));

    internal static SessionTruth Of(SessionPlan plan)
    {
        var circulation = new Circulation(plan);
        double limitMmHg = LimitFor(plan, circulation.Now);
        while (circulation.Now.SystolicMmHg >= limitMmHg && circulation.Now.TimeS < plan.DurationS)
            circulation.Step(circulation.Now.TimeS + 1);

        if (circulation.Now.SystolicMmHg >= limitMmHg)
        {
            SessionKind unharmed = plan.Course == Course.Dips ? SessionKind.Dip : SessionKind.Calm;
            return new SessionTruth(unharmed, HasSignBefore: false, FallS: null, limitMmHg);
        }

        double fallS = circulation.Now.TimeS;
        SessionKind kind = KindOfFall(plan, fallS, limitMmHg);
        bool hasSign = plan.Course switch
        {
            Course.Even or Course.GivesWay => false,
            Course.Recorded => kind != SessionKind.Sudden,
            _ => plan.BurdenFromS <= fallS - SignAheadS,
        };
        return new SessionTruth(kind, hasSign, fallS, limitMmHg);
    }

    private static double LimitFor(SessionPlan plan, in Truth start)
    {
        var cuff = new SimulatedCuff(plan);
        cuff.Step(start);
        return cuff.TryTake(out CuffReading reading) && reading.SystolicMmHg >= 160 ? 100 : 90;
    }

    private static SessionKind KindOfFall(SessionPlan plan, double fallS, double limitMmHg)
    {
        bool isSudden = plan.Course switch
        {
            Course.GivesWay or Course.StrainedThenGivesWay => fallS >= plan.CrisisS,
            Course.Dips => fallS >= plan.BurdenFromS && fallS < plan.BurdenFromS + SignAheadS,
            Course.Recorded => plan.Recorded!.SystolicMmHgAt(fallS - SignAheadS) > limitMmHg + SuddenFromAboveMmHg,
            _ => false,
        };
        if (isSudden)
            return SessionKind.Sudden;

        return plan.Dilates ? SessionKind.GradualDilating : SessionKind.GradualConstricting;
    }
}

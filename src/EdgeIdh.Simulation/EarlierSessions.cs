using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Simulation;

/// <summary>A simulated patient's past: ordinary four-hour sessions of the same person, of which only the cuff is simulated.</summary>
public static class EarlierSessions
{
    private const int Count = 10;

    /// <summary>Three a week, oldest first. They know nothing of how today's will go.</summary>
    public static IEnumerable<(double DaysAgo, CuffReading[] Readings)> Of(SimulationSettings today)
    {
        var dice = new Dice(today.Seed, Part.History);
        for (int back = Count; back > 0; back--)
            yield return (7 * back / 3, Readings(new SimulationSettings(Scenario.Random, (long)dice.Bits()) { PatientSeed = today.PatientSeed ?? today.Seed }));
    }

    private static CuffReading[] Readings(SimulationSettings settings)
    {
        List<CuffReading> readings = [];
        var plan = new SessionPlan(settings);
        var circulation = new Circulation(plan, settings.Seed);
        var cuff = new SimulatedCuff(plan, settings.Seed) { OnReading = (reading, _) => readings.Add(reading) };
        for (; circulation.Now.TimeS < plan.DurationS; circulation.Step(circulation.Now.TimeS + 1))
        {
            // A nurse whom symptoms bring takes a reading. The half-hourly ones alone would miss most falls.
            cuff.Step(circulation.Now);
            if (circulation.Now.SystolicMmHg < plan.NadirMmHg)
                cuff.RequestReading();
        }

        return [.. readings];
    }
}

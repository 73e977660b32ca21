using EdgeIdh.Contracts;

namespace EdgeIdh.Simulation;

/// <summary>The two <c>Idh</c> scenarios always fall under 90 mmHg, and the other named ones never do.</summary>
public enum Scenario
{
    Stable,
    Compensated,
    GradualIdh,
    SuddenIdh,
    CuffOutliers,
    Motion,
    AtrialFibrillation,
    RingOff,
    PumpChange,

    /// <summary>A patient and a session drawn from the population.</summary>
    Random,
}

/// <summary>Which session to simulate. The same settings give the same session.</summary>
/// <param name="Minutes">A scenario's events keep their place in the session, so a short one has them all.</param>
public sealed record SimulationSettings(Scenario Scenario, long Seed, double Minutes = 240)
{
    public const double LeastMinutes = 0.1;
    public const double MostMinutes = 2880;

    /// <summary>Sessions with one patient seed are the same person's. By default it is the session's seed.</summary>
    public long? PatientSeed { get; init; }

    public int RateHz { get; init; } = 1000;

    public static string ScenarioNames => Names.All<Scenario>().Replace('_', '-');

    public static string NameOf(Scenario scenario) => scenario.Name().Replace('_', '-');

    public override string ToString()
    {
        string patient = PatientSeed is null ? "" : $", patient {PatientSeed}";
        return $"{NameOf(Scenario)}, seed {Seed}{patient}";
    }
}

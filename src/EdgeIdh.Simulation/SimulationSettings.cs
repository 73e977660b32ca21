using EdgeIdh.Contracts;

namespace EdgeIdh.Simulation;

/// <summary>Which waveforms to make. The patient, and each sensor's samples, are the same in every set.</summary>
[Flags]
public enum SensorSet
{
    /// <summary>The cuff and the machine alone, which takes a few milliseconds a session.</summary>
    None = 0,
    Ring = 1,
    Ppg = 2,
    Finger = Ring | Ppg,
    Ecg = 4,
    Lines = 8,
    All = Finger | Ecg | Lines,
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

    /// <summary>Draws a <c>random</c> session of this kind, unless it is too short to become one.</summary>
    public SessionKind? Kind { get; init; }

    public SensorSet Sensors { get; init; } = SensorSet.All;

    /// <summary>A recorded pulse for the finger, in place of the modelled one.</summary>
    public PulseShape? Pulse { get; init; }

    /// <summary>A recorded pressure for the patient to follow, in place of the modelled course.</summary>
    public PressureCourse? Course { get; init; }

    /// <summary>Without them, the cuff reads once before dialysis and then only when it is asked.</summary>
    public bool HasRoutineReadings { get; init; } = true;

    /// <summary>If so, a fall has no symptoms, and lasts until <see cref="Simulator.Treat"/> is called.</summary>
    public bool NurseWaitsForAlarm { get; init; }

    public static string ScenarioNames => Names.All<Scenario>().Replace('_', '-');

    public static string NameOf(Scenario scenario) => scenario.Name().Replace('_', '-');

    public override string ToString()
    {
        string kind = Kind is { } chosen ? $" ({chosen.Name()})" : "";
        string patient = PatientSeed is null ? "" : $", patient {PatientSeed}";
        string pulse = Pulse is null ? "" : $", pulse {Pulse.Name}";
        string course = Course is null ? "" : $", course {Course.Name}";
        return $"{NameOf(Scenario)}{kind}, seed {Seed}{patient}{pulse}{course}";
    }
}

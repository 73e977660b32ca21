namespace EdgeIdh.Simulation;

/// <summary>The three <c>Idh</c> scenarios always fall under 90 mmHg, and the other named ones never do.</summary>
public enum Scenario
{
    Stable,
    Compensated,
    GradualIdh,
    DilatingIdh,
    SuddenIdh,
    Dip,
    CuffOutliers,
    Motion,
    AtrialFibrillation,
    EctopicBeats,
    WanderingTone,
    ColdHand,
    Refit,
    RingOff,
    PumpChange,
    LineDrift,

    /// <summary>A patient and a session drawn from the population, with every nuisance that may come.</summary>
    Random,
}

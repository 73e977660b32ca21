namespace EdgeIdh.Monitoring.Analysis.Schedule;

/// <summary>Why the next cuff reading is due when it is.</summary>
public enum DueCause
{
    Routine,
    Fixed,

    /// <summary>The last reading was under the limit.</summary>
    Low,
    NearLimit,

    /// <summary>The readings are coming down.</summary>
    Falling,

    /// <summary><c>cuff_risk</c> is high.</summary>
    Risk,
    History,
    FluidRate,

    /// <summary>A finger sensor has changed.</summary>
    Sign,

    /// <summary>The estimated or measured pressure has come down, or is near the limit.</summary>
    Pressure,
    Forecast,

    /// <summary>The last reading is in doubt.</summary>
    Doubt,
    PumpSpeed,

    /// <summary>A measurement failed.</summary>
    Failed,
}

/// <param name="Reason">A sentence for a nurse.</param>
public sealed record ReadingDue(double TimeS, DueCause Cause, string Reason);

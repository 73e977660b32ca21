namespace EdgeIdh.Contracts.Alarms;

/// <summary>Every alarm. <see cref="AlarmTable"/> says what each is.</summary>
public enum Alarm
{
    LowPressure,
    IdhForecast,
    CheckPressure,
    SensorFault,
    SamplesLost,
    StorageFault,
    LinkLost,

    /// <summary>After a power cut, is this the same patient? Acknowledging it says yes.</summary>
    ConfirmPatient,

    /// <summary>A method has failed, and is unavailable for the rest of the session.</summary>
    MethodFault,
    ChairOffline,

    /// <summary>Two chairs are using one id.</summary>
    DuplicateId,
}

public enum AlarmPriority
{
    Low,
    Medium,
    High,
}

public enum AlarmState
{
    Raised,
    Acknowledged,
    Cleared,
}

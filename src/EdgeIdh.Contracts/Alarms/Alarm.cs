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

    /// <summary>The dialysis machine has stopped reporting in mid-treatment.</summary>
    MachineSilent,

    /// <summary>A machine started the session, and nobody has said who is in the chair.</summary>
    IdentifyPatient,

    /// <summary>After a power cut or at a second treatment, is it the same patient? Acknowledging says yes.</summary>
    ConfirmPatient,

    /// <summary>A method has failed, and is unavailable for the rest of the session.</summary>
    MethodFault,
    ChairOffline,

    /// <summary>Two chairs are using one id.</summary>
    DuplicateId,

    /// <summary>One patient code is in session in two chairs.</summary>
    DuplicatePatient,

    /// <summary>A session has been open for longer than any dialysis.</summary>
    LongSession,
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

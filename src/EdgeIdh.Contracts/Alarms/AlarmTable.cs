using static EdgeIdh.Contracts.Alarms.AlarmKind;
using static EdgeIdh.Contracts.Alarms.AlarmPriority;

namespace EdgeIdh.Contracts.Alarms;

public enum AlarmKind
{
    /// <summary>It is about the patient.</summary>
    Clinical,

    /// <summary>It is about the equipment.</summary>
    Technical,
}

/// <summary>The part that can see an alarm's cause.</summary>
public enum AlarmOrigin
{
    Monitor,

    /// <summary>The program around the monitor, which tells it by a recorded mark.</summary>
    Host,
    Gateway,
}

/// <param name="Priority">Its usual one. An alarm that leaves the patient unwatched may be raised higher.</param>
public sealed record AlarmDefinition(AlarmKind Kind, AlarmPriority Priority, AlarmOrigin Origin);

public static class AlarmTable
{
    // There is no default arm, so a new alarm does not compile until it has a row.
#pragma warning disable CS8524 // Only a number cast to the enum would fall through.
    public static AlarmDefinition Definition(this Alarm alarm) => alarm switch
    {
        Alarm.LowPressure => new(Clinical, High, AlarmOrigin.Monitor),
        Alarm.IdhForecast => new(Clinical, Medium, AlarmOrigin.Monitor),
        Alarm.CheckPressure => new(Clinical, Low, AlarmOrigin.Monitor),
        Alarm.SensorFault => new(Technical, Low, AlarmOrigin.Monitor),
        Alarm.SamplesLost => new(Technical, Low, AlarmOrigin.Monitor),
        Alarm.MethodFault => new(Technical, Low, AlarmOrigin.Monitor),
        Alarm.MachineSilent => new(Technical, Medium, AlarmOrigin.Monitor),
        Alarm.IdentifyPatient => new(Technical, Low, AlarmOrigin.Monitor),
        Alarm.StorageFault => new(Technical, Low, AlarmOrigin.Host),
        Alarm.LinkLost => new(Technical, Medium, AlarmOrigin.Host),
        Alarm.ConfirmPatient => new(Technical, Medium, AlarmOrigin.Host),
        Alarm.ChairOffline => new(Technical, Medium, AlarmOrigin.Gateway),
        Alarm.DuplicateId => new(Technical, Medium, AlarmOrigin.Gateway),
        Alarm.DuplicatePatient => new(Technical, Low, AlarmOrigin.Gateway),
        Alarm.LongSession => new(Technical, Low, AlarmOrigin.Gateway),
    };
#pragma warning restore CS8524
}

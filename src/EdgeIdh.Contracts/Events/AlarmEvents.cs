using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Alarms;

namespace EdgeIdh.Contracts.Events;

/// <param name="Name">It is text, so that a later version's alarm is logged and shown by this one.</param>
[method: JsonConstructor]
public sealed record AlarmChanged(
    double TimeS,
    [property: JsonPropertyName("alarm")] string Name,
    AlarmPriority Priority = AlarmPriority.High,
    AlarmState State = AlarmState.Raised,
    string Reason = "") : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "alarm";

    public AlarmChanged(double timeS, Alarm alarm, AlarmPriority priority, AlarmState state, string reason)
        : this(timeS, alarm.Name(), priority, state, reason)
    {
    }

    /// <summary>
    /// True on the change that clears an alarm which only a withdrawn reading raised. No figure may count it.
    /// </summary>
    [JsonPropertyOrder(2)]
    public bool Withdrawn { get; init; }

    /// <summary>Null for one that this version does not know.</summary>
    [JsonIgnore]
    public Alarm? Alarm => Names.Find<Alarm>(Name);

    internal override bool IsWhole => Name is not null;
}

/// <summary>The limit has changed, by a nurse's order or with the pre-dialysis reading.</summary>
public sealed record LimitChanged(double TimeS, double SystolicMmHg, string Reason = "") : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "limits";
}

public sealed record AudioPaused(double TimeS, double DurationS) : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "pause_audio";
}

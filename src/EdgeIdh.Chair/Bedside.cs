using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Hardware.Panel;

namespace EdgeIdh.Chair;

/// <summary>What alarms look like on the front panel, and what its button means. The alarms are null outside a session.</summary>
internal static class Bedside
{
    private const string By = "button";

    public static Indication Indication(AlarmPanel? alarms) => alarms is null ? default : new(
        Monitoring: true,
        Lamp: UrgencyOf(alarms.Active.Count > 0 ? alarms.Active[0].Priority : null),
        Sound: UrgencyOf(alarms.Sounding),
        SoundId: alarms.Active.Where(alarm => alarm.State == AlarmState.Raised && alarm.Priority == alarms.Sounding).Sum(alarm => alarm.SinceS));

    /// <returns>Null if the press means nothing now.</returns>
    public static Command? Meaning(Press press, AlarmPanel? alarms) => (press, alarms) switch
    {
        (Press.Held, null) => new StartCommand { By = By },
        (_, null) => null,
        (Press.Once, _) => new AcknowledgeCommand { By = By },
        (Press.Twice, _) => new PauseAudioCommand { By = By },

        // Leaning on the button to stop the noise must never end the watch on a patient who is in trouble.
        _ => alarms.Active.All(IsTechnical) ? new StopCommand { By = By } : null,
    };

    private static bool IsTechnical(ActiveAlarm active) => active.Alarm.Definition().Kind == AlarmKind.Technical;

    private static Urgency? UrgencyOf(AlarmPriority? priority) => priority switch
    {
        null => null,
        AlarmPriority.Low => Urgency.Low,
        AlarmPriority.Medium => Urgency.Medium,
        _ => Urgency.High,
    };
}

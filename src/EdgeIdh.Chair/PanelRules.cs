using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Hardware.Panel;

namespace EdgeIdh.Chair;

/// <summary>What alarms look like on the front panel, and what its button means.</summary>
internal static class PanelRules
{
    private const string By = "button";

    /// <param name="alarms">Null outside a session.</param>
    public static Indication Indication(AlarmPanel? alarms)
    {
        if (alarms is null)
            return default;

        AlarmPriority? mostUrgent = alarms.Active.Count > 0 ? alarms.Active[0].Priority : null;

        // It changes whenever another alarm starts to sound, so that the sound starts afresh.
        double soundId = alarms.Active
            .Where(alarm => alarm.State == AlarmState.Raised && alarm.Priority == alarms.Sounding)
            .Sum(alarm => alarm.SinceS);
        return new(Monitoring: true, Lamp: UrgencyOf(mostUrgent), Sound: UrgencyOf(alarms.Sounding), SoundId: soundId);
    }

    /// <param name="alarms">Null outside a session.</param>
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

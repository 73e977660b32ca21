using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Live;

/// <summary>Does at the gateway what an offline device cannot be asked to, and logs it as the device would.</summary>
internal sealed class StandIn(ChairId id, StoreQueue store, TimeProvider time)
{
    /// <param name="command">It names no session, or the device's.</param>
    public CommandOutcome Apply(Device device, Command command)
    {
        Command addressed = command with { Session = device.Session, Instance = null, Expires = null };
        switch (addressed)
        {
            case PauseAudioCommand pause:
                device.GatewayAlarms.Pause(TimeSpan.FromSeconds(pause.DurationS));
                Log(device, new AudioPaused(TimeOf(device), pause.DurationS) { By = pause.By });
                return CommandOutcome.Done;
            case AcknowledgeCommand acknowledge:
                Acknowledge(device, acknowledge);
                return CommandOutcome.Done;
            case StopCommand when device.Session is not null:
                EndSession(device, "The session was ended at the station while the chair was offline.", command.By);
                device.Orders.Add(addressed);
                return CommandOutcome.Done;
            default:
                return CommandOutcome.Offline;
        }
    }

    /// <summary>Logs who ended a session and cleared its alarms, and ends it in the store.</summary>
    public void EndSession(Device device, string reason, string? by)
    {
        foreach (PublishedAlarm alarm in device.OwnAlarms)
            Log(device, alarm with { State = AlarmState.Cleared, Reason = reason }, by);
        device.GatewayAlarms.ClearAll(reason, device.TimeS, by);
        if (device.Session is not { } session)
            return;

        DateTimeOffset now = time.GetUtcNow();
        double? timeS = Device.Round(device.TimeS);
        store.Add(new AlarmEntry(
            Id: 0, now, id.Unit, id.Chair, session, timeS, Alarm: null, Priority: null, "session_ended", reason, by));
        store.Add(new SessionEndNote(id, session, now, by ?? ""));
    }

    public void Log(Device device, PublishedAlarm alarm, string? by) =>
        Log(device, ChangeOf(device, alarm) with { By = by });

    private static AlarmChanged ChangeOf(Device device, PublishedAlarm alarm) =>
        new(TimeOf(device), alarm.Alarm, alarm.Priority, alarm.State, alarm.Reason);

    private static double TimeOf(Device device) => Device.Round(device.TimeS) ?? double.NaN;

    private void Acknowledge(Device device, AcknowledgeCommand command)
    {
        bool IsMeant(PublishedAlarm alarm) =>
            alarm.State == AlarmState.Raised && (command.Alarm is not { } only || only.Name() == alarm.Alarm);

        // One order for each alarm, so that any which the chair has raised meanwhile is left to sound.
        foreach (PublishedAlarm alarm in device.OwnAlarms.Where(IsMeant).ToArray())
        {
            AlarmChanged change = ChangeOf(device, alarm with { State = AlarmState.Acknowledged });
            Log(device, change with { By = command.By });
            device.Orders.Add(command with { Id = CommandRelay.NewId(), Alarm = change.Alarm }, alarm);
        }
    }

    private void Log(Device device, SessionEvent happened) =>
        store.Add(AlarmEntry.Of(id, device.Session, time.GetUtcNow(), happened)!);
}

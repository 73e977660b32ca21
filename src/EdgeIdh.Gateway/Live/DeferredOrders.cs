using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>A command that a nurse gave while her chair could not be reached.</summary>
/// <param name="Command">As it is sent. It names its session.</param>
/// <param name="Alarm">The alarm that it acknowledges, as she saw it.</param>
internal sealed record DeferredOrder(RawJson Command, PublishedAlarm? Alarm);

/// <summary>
/// The commands that wait for a chair to come back. Until it does, the station shows it as they would leave it. Once it
/// has, its own word stands, so a command that it never applies hides nothing.
/// </summary>
internal sealed class DeferredOrders
{
    private static readonly string[] SessionMembers = ["session", "patient_code", "access", "limit_mmhg", "cuff"];

    private readonly List<(Command Command, PublishedAlarm? Alarm)> _orders = [];

    public bool IsEmpty => _orders.Count == 0;

    public IReadOnlyList<DeferredOrder> Saved =>
        [.. _orders.Select(order => new DeferredOrder(new RawJson(CommandJson.Write(order.Command)), order.Alarm))];

    public bool Concern(string session) => _orders.Exists(order => order.Command.Session == session);

    public bool End(string? session) => Of(session).Any(command => command is StopCommand);

    public CorrectPatientCommand? CorrectionOf(string? session) =>
        Of(session).OfType<CorrectPatientCommand>().LastOrDefault();

    public bool Hold(string? id) => _orders.Exists(order => order.Command.Id == id);

    public void Add(Command command, PublishedAlarm? acknowledged = null)
    {
        // A later code replaces an earlier one, and none is kept here for a session that has ended.
        if (command is StopCommand or CorrectPatientCommand)
            _orders.RemoveAll(order => order.Command is CorrectPatientCommand);
        _orders.Add((command, acknowledged));
    }

    public void Restore(IEnumerable<DeferredOrder> saved)
    {
        foreach (DeferredOrder order in saved)
            _orders.Add((CommandJson.Read(order.Command.Parse()), order.Alarm));
    }

    /// <returns>Whether one of them had that id.</returns>
    public bool Answered(string? id) => _orders.RemoveAll(order => order.Command.Id == id) > 0;

    /// <summary>Forgets those that the chair's state has overtaken, so that no unseen alarm is acknowledged.</summary>
    /// <returns>Whether there were any.</returns>
    public bool DropOvertaken(ChairState state)
    {
        bool IsStillRaised(PublishedAlarm seen) => state.Alarms?.Active.Any(alarm => IsSame(alarm, seen)) == true;
        return _orders.RemoveAll(order =>
            order.Command.Session != state.Session || (order.Alarm is { } seen && !IsStillRaised(seen))) > 0;
    }

    public Command? Next() => _orders.Select(order => order.Command).FirstOrDefault();

    public PublishedAlarm Amend(PublishedAlarm alarm)
    {
        bool isAcknowledged = _orders.Exists(order => order.Alarm is { } seen && IsSame(alarm, seen));
        return isAcknowledged ? alarm with { State = AlarmState.Acknowledged } : alarm;
    }

    /// <summary>The chair's <c>info</c> as the orders would leave it.</summary>
    public RawJson? Amend(RawJson? info, string? session)
    {
        CorrectPatientCommand? correction = CorrectionOf(session);
        if (info is null || (correction is null && !End(session)))
            return info;

        JsonNode amended = JsonNode.Parse(info.Utf8)!;
        if (correction is not null)
        {
            amended["patient_code"] = correction.PatientCode;
        }
        else
        {
            foreach (string member in SessionMembers)
                amended[member] = null;
        }

        return new RawJson(amended.ToJsonString());
    }

    private static bool IsSame(PublishedAlarm alarm, PublishedAlarm seen) =>
        alarm.State == AlarmState.Raised && alarm.Alarm == seen.Alarm && alarm.SinceS == seen.SinceS;

    private IEnumerable<Command> Of(string? session) =>
        _orders.Select(order => order.Command).Where(command => command.Session == session);
}

using System.Text;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Safety;

/// <summary>What a gateway knows of one chair, with no broker or store, on a clock that the test moves.</summary>
internal sealed class DeviceBench
{
    public const string Red = "{'alarm': 'low_pressure', 'priority': 'high', 'state': 'raised', 'since_s': 90}";

    public DeviceBench() => Device = new Device((_, alarm, _) => Changes.Add($"{alarm.Alarm} {alarm.State}"), Clock);

    public FakeTimeProvider Clock { get; } = new();

    public Device Device { get; }

    /// <summary>Of the alarms that the gateway raises.</summary>
    public List<string> Changes { get; } = [];

    public ChairView View => Device.View(new ChairId("u", "c"));

    /// <summary>A chair that has said everything, 100 s into its session "s".</summary>
    public static DeviceBench InSession(string alarms = "") => new DeviceBench().Info().Health().Alarms(alarms);

    /// <param name="json">Single quotes stand for double ones.</param>
    public static ReceivedMessage Message(Topic topic, string json) =>
        ReceivedMessage.Decode(topic, Encoding.UTF8.GetBytes(json.Replace('\'', '"')));

    public DeviceBench Hear(Topic topic, string json)
    {
        ReceivedMessage message = Message(topic, json);
        if (!Device.Presence.IsOnline)
            Device.State.Doubt();
        Device.Presence.Hear(message.Content);
        if (message.AsSessionMessage() is { } numbered)
            Device.State.Hear(numbered);
        else if (StateMessages.IsState(topic))
            Device.State.Hear(message);
        return this;
    }

    public DeviceBench Info(string more = "'speed': 1") =>
        Hear(Topic.Info, $"{{'session': 's', 'patient_code': 'p', {more}}}");

    public DeviceBench Health(double timeS = 100, int revision = 1) =>
        Hear(Topic.Health, $"{{'session': 's', 'time_s': {timeS}, 'alarms_revision': {revision}}}");

    public DeviceBench Alarms(string active = "", string more = "'time_s': 100") =>
        Hear(Topic.Alarms, $"{{'session': 's', 'revision': 1, 'active': [{active}], {more}}}");

    public DeviceBench Row(int seq, double timeS, string session = "s") =>
        Hear(Topic.Features, $"{{'session': '{session}', 'seq': {seq}, 'time_s': {timeS}, 'cuff_risk': 0.1}}");

    /// <summary>Lets time pass, and has the gateway look at the chair.</summary>
    public DeviceBench After(double seconds, bool hasRival = false, ChairId? sameCodeAt = null)
    {
        Clock.Advance(TimeSpan.FromSeconds(seconds));
        DeviceWatch.Review(Device, hasRival, sameCodeAt);
        return this;
    }

    /// <param name="only">Null for all.</param>
    public DeviceBench Acknowledge(Alarm? only = null)
    {
        Device.GatewayAlarms.Acknowledge(only, "nurse", Device.TimeS);
        return this;
    }
}

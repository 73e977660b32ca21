using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Messaging;

/// <summary>One payload for one of a chair's topics.</summary>
public sealed record Message(Topic Topic, byte[] Payload)
{
    /// <summary>State is retained, and a newer message of its topic makes it obsolete.</summary>
    public bool IsState => Topic is Topic.Status or Topic.Info or Topic.Health or Topic.Alarms or Topic.GatewayAlarms;
}

/// <param name="Recovering">The chair is replaying its recording, and watches only for a low pressure meanwhile.</param>
public sealed record SessionInfo(string Id, IReadOnlyList<ChannelInfo> Channels, SessionFacts Facts, bool Recovering);

/// <summary>The JSON of each topic, as docs/mqtt.md describes it.</summary>
public static class Payloads
{
    /// <param name="connection">Pairs a will with its birth, so that a late will can be told from a fresh one.</param>
    /// <param name="instance">Lasts as long as the process, so that two chairs with one id can be told from one that reconnects.</param>
    /// <param name="planned">The chair is leaving on purpose.</param>
    public static Message Status(bool online, string connection, string instance, bool planned = false) => Write(Topic.Status, json =>
    {
        json.WriteBoolean("online", online);
        json.WriteFields([new("connection", connection), new("instance", instance)]);
        if (!online)
            json.WriteBoolean("planned", planned);
    });

    /// <param name="session">Null when idle.</param>
    public static Message Info(DateTimeOffset time, string? name, string sourceKind, double speed, SessionInfo? session) => Write(Topic.Info, json =>
    {
        json.WriteFields(
        [
            Time(time), new("version", Product.Version), new("name", name), new("source_kind", sourceKind), new("speed", speed), new("session", session?.Id),
            new("patient_code", session?.Facts.PatientCode), new("access", session?.Facts.Access.Name()), new("limit_mmhg", session?.Facts.LimitMmHg),
        ]);
        json.WriteBoolean("recovering", session?.Recovering ?? false);
        json.WriteChannels(session?.Channels ?? []);
        if (session?.Facts.Cuff is { } cuff)
        {
            json.WriteStartObject("cuff");
            json.WriteFields(new CuffJudged(cuff).Fields());
            json.WriteEndObject();
        }
        else
        {
            json.WriteNull("cuff");
        }
    });

    public static Message Health(DateTimeOffset time, IEnumerable<Field> fields) => Write(Topic.Health, json => json.WriteFields([Time(time), .. fields]));

    /// <summary>A row of features, or an event.</summary>
    /// <param name="sourceKind">Said with a session's start, so that a simulated one is known as such for good.</param>
    public static Message Numbered(string session, long seq, DateTimeOffset time, Output output, string? sourceKind = null) => Write(output is SessionEvent ? Topic.Events : Topic.Features, json =>
    {
        json.WriteFields([new("session", session), new("seq", seq), Time(time)]);
        if (output is SessionEvent happened)
            json.WriteString("type", happened.Type);
        json.WriteFields(output.Fields());
        if (output is SessionStarted)
            json.WriteString("source_kind", sourceKind);
    });

    /// <summary>Stands for a message that the chair no longer has, so that receipts can pass its number.</summary>
    public static Message Lost(string session, long seq) => Write(Topic.Events, json =>
        json.WriteFields([new("session", session), new("seq", seq), new("time", text: null), new("type", "lost"), new("time_s", text: null)]));

    /// <param name="revision">Counts these messages. <c>health</c> repeats it, so a reader can tell that it missed one.</param>
    public static Message Alarms(DateTimeOffset time, long revision, string? session, double? timeS, AlarmPanel panel) => Write(Topic.Alarms, json =>
    {
        json.WriteFields(
        [
            Time(time), new("revision", revision), new("session", session), new("time_s", timeS),
            new("sounding", panel.Sounding?.Name()), new("audio_paused_until_s", panel.AudioPausedUntilS),
        ]);
        json.WriteStartArray("active");
        foreach (ActiveAlarm alarm in panel.Active)
        {
            json.WriteStartObject();
            json.WriteFields(
                [new("alarm", alarm.Alarm.Name()), new("priority", alarm.Priority.Name()), new("state", alarm.State.Name()), new("reason", alarm.Reason), new("since_s", alarm.SinceS)]);
            json.WriteBoolean("latched", alarm.Latched);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });

    public static Message Reply(CommandRequest request, string? error) => Write(Topic.Replies, json =>
    {
        json.WritePropertyName("id");
        json.WriteRawValue(request.IdJson ?? "null");
        json.WriteBoolean("ok", error is null);
        json.WriteString("error", error);
    });

    private static Field Time(DateTimeOffset time) => new("time", Wire.Text(time));

    private static Message Write(Topic topic, Action<Utf8JsonWriter> members) => new(topic, Wire.Write(members));
}

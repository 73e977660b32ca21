using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Contracts.Messages;

/// <param name="Recovering">The chair is replaying its recording, and meanwhile watches only for low pressure.</param>
public sealed record SessionInfo(string Id, IReadOnlyList<ChannelInfo> Channels, SessionFacts Facts, bool Recovering)
{
    /// <summary>The study that it is blinded for.</summary>
    public StudyTerms? Study { get; init; }

    /// <summary>A session's channels never change, so they need no comparing.</summary>
    public bool Equals(SessionInfo? other) =>
        other?.Id == Id && Facts == other.Facts && Recovering == other.Recovering && Study == other.Study;

    public override int GetHashCode() => HashCode.Combine(Id, Facts, Recovering, Study);
}

/// <summary>Makes the message of each of a chair's topics.</summary>
public static class Payloads
{
    public static Message Status(bool online, string connection, string instance, bool planned = false)
    {
        var status = new StatusMessage(online, connection, instance, online ? null : planned);
        return Write(Topic.Status, status, WireJson.Outputs.StatusMessage);
    }

    /// <param name="session">Null when idle.</param>
    public static Message Info(
        DateTimeOffset time,
        string? name,
        string sourceKind,
        double speed,
        SessionInfo? session,
        string? instance = null,
        bool isHosted = false)
    {
        var info = new InfoMessage
        {
            Time = time,
            Instance = instance,
            Version = Product.Version,
            Name = name,
            SourceKind = sourceKind,
            Hosted = isHosted,
            Speed = speed,
            Session = session?.Id,
            PatientCode = session?.Facts.PatientCode,
            Access = session?.Facts.Access.Name(),
            LimitMmHg = session?.Facts.LimitMmHg,
            Recovering = session?.Recovering ?? false,
            Channels = session?.Channels ?? [],
            Cuff = session?.Facts.Cuff is { } cuff ? CuffJudged.Of(cuff) : null,
            Treatment = session?.Facts.Treatment,
            Study = session?.Study,
        };
        return Write(Topic.Info, info, WireJson.Outputs.InfoMessage);
    }

    public static Message Health(DateTimeOffset time, IEnumerable<Field> fields) =>
        new(Topic.Health, Wire.Write(json => json.WriteFields([new("time", Wire.Text(time)), .. fields])));

    /// <summary>A row of features, or an event.</summary>
    /// <param name="sourceKind">Said with a session's start.</param>
    public static Message Numbered(
        string session, long seq, DateTimeOffset? time, Output output, string? sourceKind = null)
    {
        if (output is SessionStarted started)
            output = started with { SourceKind = sourceKind };

        byte[] payload = Wire.Write(json =>
        {
            json.WriteString("session", session);
            json.WriteNumber("seq", seq);
            json.WriteString("time", time is null ? null : Wire.Text(time.Value));
            if (output is SessionEvent happened)
                WriteEvent(json, happened);
            else
                json.WriteFields(output.Fields());
        });
        return new Message(output is SessionEvent ? Topic.Events : Topic.Features, payload);
    }

    public static Message Lost(string session, long seq) => Numbered(session, seq, time: null, new MessageLost());

    public static Message Alarms(
        DateTimeOffset time, long revision, string? session, double? timeS, AlarmPanel panel, string? instance = null)
    {
        PublishedAlarm[] active = [.. panel.Active.Select(PublishedAlarm.Of)];
        var alarms = new AlarmsMessage(time, revision, session, timeS, panel.Sounding, panel.AudioPausedUntilS, active);
        return Write(Topic.Alarms, alarms with { Instance = instance }, WireJson.Outputs.AlarmsMessage);
    }

    public static Message Reply(CommandRequest request, string? error, string? instance = null)
    {
        var reply = new ReplyMessage(request.Id, error is null, error) { Instance = instance };
        return Write(Topic.Replies, reply, WireJson.Outputs.ReplyMessage);
    }

    private static void WriteEvent(Utf8JsonWriter json, SessionEvent happened)
    {
        json.WriteString("type", happened.Type);
        foreach (JsonProperty member in EventJson.Write(happened).EnumerateObject())
            member.WriteTo(json);
    }

    private static Message Write<T>(Topic topic, T payload, JsonTypeInfo<T> type) =>
        new(topic, JsonSerializer.SerializeToUtf8Bytes(payload, type));
}

using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Live;

namespace EdgeIdh.Gateway;

/// <summary>A chair's message, with the members that the gateway acts on read and checked. The rest passes through as it was sent.</summary>
internal abstract record Said(Topic Topic, RawJson Payload)
{
    private const int LongestText = 8000;

    /// <exception cref="BadInputException">A member is missing, or of the wrong kind.</exception>
    public static Said Read(Topic topic, JsonElement element, byte[] bytes)
    {
        (var json, var raw) = (new JsonMembers(element), new RawJson(bytes));
        return topic switch
        {
            Topic.Status => new Status(raw, Flag(element, "online") ?? throw JsonMembers.Missing("online", "true or false"), json.Text("connection"), json.Text("instance")),
            Topic.Features or Topic.Events => ReadNumbered(topic, json, raw),
            Topic.Replies => new Reply(raw, json.Id(), Flag(element, "ok") == true ? null : json.Text("error", LongestText) ?? "The chair refused it."),
            Topic.Waveform => new Waveform(raw),
            _ => new State(topic, raw, element.TryGetProperty("session", out _), SessionOf(json), json.Number("time_s"))
            {
                Speed = json.Number("speed", 1e-3, 1e9),
                Revision = json.Number(topic == Topic.Alarms ? "revision" : "alarms_revision"),
                PausedUntilS = json.Number("audio_paused_until_s"),
                Active = topic == Topic.Alarms ? ReadAlarms(element) : [],
            },
        };
    }

    private static Numbered ReadNumbered(Topic topic, JsonMembers json, RawJson raw)
    {
        string type = topic == Topic.Features ? Numbered.Features : json.Text("type", 32) switch
        {
            null or Numbered.Features => throw JsonMembers.Missing("type", "the kind of event"),
            var given => given,
        };
        var numbered = new Numbered(
            topic, raw, SessionOf(json) ?? throw JsonMembers.Missing("session", "the session's id"),
            json.WholeNumber("seq", 1, int.MaxValue) ?? throw JsonMembers.Missing("seq", "its number in the session"), type,
            json.Text("time") is { } time ? Wire.ParseTime(time, "time") : null, json.Number("time_s"));
        return topic == Topic.Features ? numbered with { Risk = json.Number("risk") } : numbered with
        {
            Details = new EventDetails(
                json.Text("state"), json.Text("by"), json.Text("patient_code"), json.Text("access"), json.Text("source_kind"), json.Text("alarm"), json.Text("priority"),
                json.Text("reason", LongestText), json.Number("systolic_mmhg"), json.Number("duration_s")),
        };
    }

    private static string? SessionOf(JsonMembers json) => json.Text("session") switch
    {
        { } session when !session.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' or ':') || session.Length == 0 =>
            throw new BadInputException("\"session\" must be made of letters, digits and the marks - _ . and :."),
        var session => session,
    };

    private static bool? Flag(JsonElement element, string name) =>
        element.TryGetProperty(name, out JsonElement member) && member.ValueKind is JsonValueKind.True or JsonValueKind.False ? member.GetBoolean() : null;

    // An alarm's name stays text, so that a newer chair's alarm shows on an older gateway.
    private static AlarmView[] ReadAlarms(JsonElement element) => element.TryGetProperty("active", out JsonElement active) && active.ValueKind == JsonValueKind.Array
        ? [.. active.EnumerateArray().Select(ReadAlarm)]
        : throw JsonMembers.Missing("active", "the list of alarms");

    private static AlarmView ReadAlarm(JsonElement element)
    {
        var json = new JsonMembers(element);
        return new AlarmView(
            json.Text("alarm") ?? throw JsonMembers.Missing("alarm", "its name"), json.Choice<AlarmPriority>("priority") ?? AlarmPriority.High,
            json.Choice<AlarmState>("state") ?? AlarmState.Raised, json.Text("reason", LongestText) ?? "", json.Number("since_s"), Flag(element, "latched") ?? false);
    }

    internal sealed record Status(RawJson Payload, bool Online, string? Connection, string? Instance) : Said(Topic.Status, Payload);

    /// <param name="Error">Null if the command was applied.</param>
    internal sealed record Reply(RawJson Payload, string? Id, string? Error) : Said(Topic.Replies, Payload);

    internal sealed record Waveform(RawJson Payload) : Said(Topic.Waveform, Payload);

    /// <summary><c>info</c>, <c>health</c> or <c>alarms</c>.</summary>
    /// <param name="TellsSession">It says which session is open, or that none is.</param>
    internal sealed record State(Topic Topic, RawJson Payload, bool TellsSession, string? Session, double? TimeS) : Said(Topic, Payload)
    {
        public double? Speed { get; init; }

        public double? Revision { get; init; }

        public double? PausedUntilS { get; init; }

        public IReadOnlyList<AlarmView> Active { get; init; } = [];
    }

    /// <summary>A row of features, or an event.</summary>
    internal sealed record Numbered(Topic Topic, RawJson Payload, string Session, long Seq, string Type, DateTimeOffset? Time, double? TimeS) : Said(Topic, Payload)
    {
        public const string Features = "features";

        public double? Risk { get; init; }

        /// <summary>Null for a row of features.</summary>
        public EventDetails? Details { get; init; }

        public bool EndsSession => this is { Type: "session", Details.State: "ended" };
    }

    /// <summary>The members of events that the store has columns for.</summary>
    internal sealed record EventDetails(
        string? State, string? By, string? PatientCode, string? Access, string? SourceKind, string? Alarm, string? Priority, string? Reason, double? SystolicMmHg, double? DurationS);
}

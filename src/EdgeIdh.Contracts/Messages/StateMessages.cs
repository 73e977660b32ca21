using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Contracts.Messages;

/// <param name="Connection">Pairs a will with its birth, so that a late will can be told from a fresh one.</param>
/// <param name="Instance">
/// Lasts as long as the process, which tells two chairs with one id from one that reconnects.
/// </param>
/// <param name="Planned">Whether a chair that is offline left on purpose.</param>
public sealed record StatusMessage(
    bool? Online,
    string? Connection,
    string? Instance,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] bool? Planned = null) : ChairMessage
{
    private protected override void Check()
    {
        if (Online is null)
            throw Require.Missing("online", "true or false");
    }
}

/// <summary>What a chair is, and its open session. The session's members are null when it is idle.</summary>
public sealed record InfoMessage : ChairMessage
{
    public DateTimeOffset? Time { get; init; }

    /// <summary>As in <see cref="StatusMessage"/>.</summary>
    public string? Instance { get; init; }

    public string? Version { get; init; }

    public string? Name { get; init; }

    public string? SourceKind { get; init; }

    /// <summary>A gateway runs the chair, so it has no sensor, lamp or buzzer.</summary>
    public bool Hosted { get; init; }

    /// <summary>Session seconds for each second of the wall clock.</summary>
    public double? Speed { get; init; }

    public string? Session { get; init; }

    public string? PatientCode { get; init; }

    public string? Access { get; init; }

    public double? LimitMmHg { get; init; }

    /// <summary>The chair is replaying its recording, and watches only for a low pressure meanwhile.</summary>
    public bool Recovering { get; init; }

    public IReadOnlyList<ChannelInfo>? Channels { get; init; }

    /// <summary>The newest reading that has not been withdrawn.</summary>
    public CuffJudged? Cuff { get; init; }

    public Treatment? Treatment { get; init; }

    /// <summary>The study that the open session is blinded for.</summary>
    public StudyTerms? Study { get; init; }

    private protected override void Check()
    {
        CheckSession(Session);
        Require.Within("speed", Speed, 1e-3, 1e9);
    }
}

/// <summary>The members of <c>health</c> that a gateway acts on. The rest are for people to read.</summary>
public sealed record HealthMessage(DateTimeOffset? Time, string? Session, double? TimeS, double? AlarmsRevision)
    : ChairMessage
{
    /// <summary>As in <see cref="StatusMessage"/>.</summary>
    public string? Instance { get; init; }

    /// <summary>How long this instance has run.</summary>
    public double? UptimeS { get; init; }

    /// <summary>The board's own time, if that is set from the network.</summary>
    public DateTimeOffset? NetworkTime { get; init; }

    public double? DroppedMessages { get; init; }

    public double? RemovedUndeliveredSessions { get; init; }

    public double? DiskFreeMb { get; init; }

    /// <summary>Why its recordings are not reaching the gateway, or that they are filling its card.</summary>
    public string? RecordingsTrouble { get; init; }

    public double? TemperatureC { get; init; }

    public DateTimeOffset? CertificateExpires { get; init; }

    public double? CertificateDaysLeft { get; init; }

    /// <summary>It is text, so that a later version's state is no fault in this one.</summary>
    public string? UpdateState { get; init; }

    public string? UpdateVersion { get; init; }

    public double? UpdatePercent { get; init; }

    public string? UpdateReason { get; init; }

    /// <summary>Why the chair could not ask the gateway for renewals and updates at its last try.</summary>
    public string? CheckInProblem { get; init; }

    private protected override void Check() => CheckSession(Session);
}

/// <summary>An active alarm as it is published.</summary>
/// <param name="Alarm">It is text, so that a later version's alarm shows on this one's station.</param>
public sealed record PublishedAlarm(
    string Alarm,
    AlarmPriority Priority = AlarmPriority.High,
    AlarmState State = AlarmState.Raised,
    string Reason = "",
    double? SinceS = null,
    bool Latched = false)
{
    public static PublishedAlarm Of(ActiveAlarm active) =>
        new(active.Alarm.Name(), active.Priority, active.State, active.Reason, active.SinceS, active.Latched);
}

/// <param name="Revision">Counts these messages. <c>health</c> repeats it, so that a missed one shows.</param>
public sealed record AlarmsMessage(
    DateTimeOffset? Time,
    double? Revision,
    string? Session,
    double? TimeS,
    AlarmPriority? Sounding,
    double? AudioPausedUntilS,
    IReadOnlyList<PublishedAlarm> Active) : ChairMessage
{
    /// <summary>As in <see cref="StatusMessage"/>.</summary>
    public string? Instance { get; init; }

    private protected override void Check()
    {
        CheckSession(Session);
        if (Active is null)
            throw Require.Missing("active", "the list of alarms");
        if (Active.Any(alarm => alarm?.Alarm is null))
            throw Require.Missing("alarm", "its name");
    }
}

/// <param name="Id">As the command gave it: text, a number, or null if none could be read.</param>
public sealed record ReplyMessage(JsonElement? Id, bool Ok, string? Error) : ChairMessage
{
    /// <summary>In the error of a chair that is busy, or got a command too late. It would take the same one later.</summary>
    public const string SendAgain = "Send it again";

    [JsonIgnore]
    public bool AsksForRepeat => Error?.Contains(SendAgain, StringComparison.Ordinal) == true;

    /// <summary>As in <see cref="StatusMessage"/>.</summary>
    public string? Instance { get; init; }

    private protected override void Check()
    {
    }
}

using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Patients;

[JsonConverter(typeof(SnakeCase<SessionState>))]
internal enum SessionState
{
    Open,
    Ended,

    /// <summary>It has ended, and some of it is missing or in conflict.</summary>
    Incomplete,

    /// <summary>It never ended, and its chair has long been silent.</summary>
    Abandoned,
    Imported,
}

/// <summary>A session, recorded or imported, as lists and figures see it.</summary>
/// <param name="Date">The day on which it started, in the gateway's time zone.</param>
/// <param name="Summary">Null for a recorded one that has not been summed up.</param>
internal sealed record SessionRecord(string? PatientCode, DateOnly Date, SessionState State, SessionFigures? Summary)
{
    /// <summary>Null if it was imported.</summary>
    [JsonIgnore]
    public StoredSession? Stored { get; init; }

    /// <summary>When it started; for an imported one, noon of its date in UTC.</summary>
    [JsonIgnore]
    public DateTimeOffset Time { get; init; }

    public DateTimeOffset? Started => Stored?.Started;

    public string? Chair => Stored?.Chair.Chair;

    public string? Session => Stored?.Session;

    public string? SourceKind => Stored is null ? SourceKinds.Imported : Stored.SourceKind;

    [JsonIgnore]
    public bool IsReal => SourceKinds.IsReal(SourceKind);

    [JsonIgnore]
    public bool IsOver => State != SessionState.Open;

    /// <summary>It is over and summed up, and its first message, which says whether it is real, has come.</summary>
    [JsonIgnore]
    public bool IsCountable => IsOver && Summary is not null && Stored is not { StoredSeq: 0, SourceKind: null };
}

using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Events;

/// <summary>A session has started, resumed or ended.</summary>
public abstract record SessionChanged(double TimeS, [property: JsonPropertyOrder(-1)] string State)
    : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "session";
}

public sealed record SessionStarted(string? PatientCode, AccessType? Access, int HistorySessions = 0)
    : SessionChanged(0, StateName)
{
    internal const string StateName = "started";

    /// <summary>The chair adds it, so that a simulated session is known as such for good.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? SourceKind { get; init; }

    /// <summary>Which of the patient's own settings the chair has; null for none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? SettingsRevision { get; init; }
}

public sealed record SessionResumed(double TimeS) : SessionChanged(TimeS, StateName)
{
    internal const string StateName = "resumed";
}

public sealed record SessionEnded(double TimeS) : SessionChanged(TimeS, StateName)
{
    internal const string StateName = "ended";
}

/// <summary>
/// The code was corrected, or the history came late. The whole session is this patient's, whatever code it had.
/// </summary>
public sealed record PatientRestated(double TimeS, string? PatientCode, int HistorySessions)
    : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "patient";

    /// <summary>Which of the patient's own settings the chair has; null for none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? SettingsRevision { get; init; }
}

/// <summary>The access was corrected. The whole session had this one.</summary>
public sealed record AccessRestated(double TimeS, AccessType Access) : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "access";
}

public enum MethodOutcome
{
    Unavailable,
    Ran,
}

/// <summary>One for each method, as the session ends.</summary>
public sealed record MethodAccounted(double TimeS, string Method, MethodOutcome Status, string Reason = "")
    : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "method";

    internal override bool IsWhole => Method is not null;

    public static MethodAccounted Of(double timeS, MethodStatus status) =>
        new(timeS, status.Method, status.Ran ? MethodOutcome.Ran : MethodOutcome.Unavailable, status.Reason);
}

using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Measurements;

/// <summary>All that is kept of an earlier session: its lowest and highest systolic cuff readings.</summary>
/// <param name="DaysAgo">Before the start of the session that it is told to; NaN in a table that has no dates.</param>
[method: JsonConstructor]
public readonly record struct PastSession(double DaysAgo, double LowestMmHg, double HighestMmHg) : IJsonOnDeserialized
{
    void IJsonOnDeserialized.OnDeserialized()
    {
        Require.Within("days_ago", DaysAgo, 0, 1e6);
        Require.Within("lowest_mmhg", LowestMmHg, CuffReading.LowestSystolicMmHg, CuffReading.HighestSystolicMmHg);
        Require.Within("highest_mmhg", HighestMmHg, LowestMmHg, CuffReading.HighestSystolicMmHg);
    }
}

/// <summary>
/// A patient's recent sessions. It bears their code, so that it can be refused for anyone else's session.
/// </summary>
public sealed record PatientHistory
{
    public const int MostSessions = 10;

    /// <summary>Our choice. After two months away, dry weight and medicines have moved on.</summary>
    public const double OldestDays = 60;

    /// <summary>Keeps the last ten that are not too old. Those of equal or unknown age keep their order.</summary>
    public PatientHistory(string? patientCode, IEnumerable<PastSession> sessions)
    {
        PatientCode = TidyCode(patientCode);
        Sessions =
        [
            .. sessions
                .Where(session => !(session.DaysAgo > OldestDays))
                .OrderByDescending(session => session.DaysAgo)
                .TakeLast(MostSessions),
        ];
    }

    [JsonConstructor]
    internal PatientHistory(string? patientCode = null, IReadOnlyList<PastSession>? sessions = null)
        : this(patientCode, sessions?.AsEnumerable() ?? [])
    {
    }

    public static PatientHistory None { get; } = new();

    public string? PatientCode { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<PastSession> Sessions { get; }

    /// <summary>A stray space must not make a new patient, nor an empty box one patient of everyone.</summary>
    public static string? TidyCode(string? code) => string.IsNullOrWhiteSpace(code) ? null : code.Trim();

    public bool Equals(PatientHistory? other) =>
        other is not null && PatientCode == other.PatientCode && Sessions.SequenceEqual(other.Sessions);

    public override int GetHashCode() => HashCode.Combine(PatientCode, Sessions.Count);
}

namespace EdgeIdh.Contracts.Measurements;

/// <summary>All that is kept of an earlier session: its lowest and highest systolic cuff readings.</summary>
/// <param name="DaysAgo">Before the start of the session that it is told to; NaN in a table that has no dates.</param>
public readonly record struct PastSession(double DaysAgo, double LowestMmHg, double HighestMmHg);

/// <summary>A patient's recent sessions. It bears their code, so that it can be refused for anyone else's session.</summary>
public sealed record PatientHistory
{
    public const int MostSessions = 10;

    /// <summary>Our choice. After two months away, dry weight and medicines have moved on.</summary>
    public const double OldestDays = 60;

    /// <summary>Keeps the last ten that are not too old. Those of equal or unknown age stay in the order given.</summary>
    public PatientHistory(string? patientCode, IEnumerable<PastSession> sessions) =>
        (PatientCode, Sessions) = (patientCode, [.. sessions.Where(session => !(session.DaysAgo > OldestDays)).OrderByDescending(session => session.DaysAgo).TakeLast(MostSessions)]);

    public static PatientHistory None { get; } = new(null, []);

    public string? PatientCode { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<PastSession> Sessions { get; }

    public bool Equals(PatientHistory? other) => other is not null && PatientCode == other.PatientCode && Sessions.SequenceEqual(other.Sessions);

    public override int GetHashCode() => HashCode.Combine(PatientCode, Sessions.Count);
}

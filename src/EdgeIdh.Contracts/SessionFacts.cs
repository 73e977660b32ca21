using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts;

/// <summary>What someone who joins a session midway needs to be told of it.</summary>
/// <param name="Cuff">The newest reading that has not been withdrawn.</param>
public sealed record SessionFacts(string? PatientCode, AccessType Access, double LimitMmHg, CuffVerdict? Cuff)
{
    public Treatment Treatment { get; init; } = Treatment.None;
}

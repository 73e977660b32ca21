using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Sessions;

/// <summary>What a chair has that outlasts its sessions.</summary>
/// <param name="Data">Null if nothing is recorded.</param>
/// <param name="LinkTrouble">Why the other side cannot be relied on, or null.</param>
internal sealed record Surroundings(
    ChairSettings Settings, DataFolder? Data, Outbox Outbox, ChairClock Clock, Board Board, Func<string?> LinkTrouble, TimeProvider Time, ILogger Logger)
{
    /// <summary>Members of <c>health</c> that the engine knows nothing of.</summary>
    public Func<IEnumerable<Field>> MoreHealth { get; init; } = () => [];
}

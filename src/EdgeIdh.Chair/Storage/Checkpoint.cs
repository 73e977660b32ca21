using System.Text.Json;
using EdgeIdh.Chair.Commands;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Chair.Storage;

/// <summary>
/// All that a restarted chair needs of a session whose recording has fallen behind, but for its samples.
/// </summary>
/// <param name="Commands">Those that the session's state rests on, as a recording holds them.</param>
internal sealed record SessionSnapshot(
    SessionPosition Position, DateTimeOffset? Started, bool HasEnded, IReadOnlyList<JsonElement> Commands)
{
    /// <summary>A simulated machine started it at a real chair.</summary>
    public bool IsTrial { get; init; }
}

/// <summary>
/// What a chair leaves with its broker while its disk is failing. A read-only disk cannot even note that it is out of
/// date, so without this the next run would use numbers again and forget a low reading.
/// </summary>
/// <param name="Owner">Stands for the computer and the folder, so that no other chair with this id takes it up.</param>
/// <param name="Sessions">Oldest first. Only the last can be open.</param>
internal sealed record Checkpoint(string Owner, IReadOnlyList<SessionSnapshot> Sessions, IReadOnlyList<Answer> Answers)
    : StoredState
{
    /// <returns>Null if it is none that this version can use.</returns>
    public static Checkpoint? Parse(byte[] payload)
    {
        try
        {
            Checkpoint? checkpoint = JsonSerializer.Deserialize(payload, StateJson.Default.Checkpoint);
            return checkpoint is { Version: CurrentVersion } && checkpoint.Sessions.All(IsSound) ? checkpoint : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public Message ToMessage() =>
        new(Topic.Checkpoint, JsonSerializer.SerializeToUtf8Bytes(this, StateJson.Default.Checkpoint));

    // Years of a session, and still no strain on memory when the numbers are filled.
    private static bool IsSound(SessionSnapshot? snapshot) =>
        snapshot?.Position is { Session: { } id, Seq: >= 0 and < 10_000_000 } position
        && ChairId.IsName(id)
        && position is { TimeS: >= 0 and < 1e8, PublishedUntilS: >= 0 and < 1e8, UptimeS: >= 0 and < 1e10 };
}

using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Uploads;

[JsonConverter(typeof(SnakeCase<RecordingState>))]
internal enum RecordingState
{
    Open,
    Waiting,
    Arriving,
    Arrived,
    Lost,
    Deleted,
}

/// <summary>Where a session's recording is.</summary>
/// <param name="Detail">The same in a sentence.</param>
internal sealed record RecordingStatus(RecordingState State, string Detail)
{
    /// <summary>Of the whole file, once an upload has begun.</summary>
    public long? Bytes { get; init; }

    /// <summary>As its chair gave it. A hosted chair gives none.</summary>
    public string? Sha256 { get; init; }

    public CardRemoval? RemovedFromCard { get; init; }

    /// <summary>Null unless it has arrived.</summary>
    [JsonIgnore]
    public string? Path { get; init; }

    /// <exception cref="NotFoundException">Nothing is known of the session.</exception>
    public static RecordingStatus Of(Connection db, string dataPath, ChairId chair, string session)
    {
        CardRemoval? removal = CardRemovalTable.Find(db, chair, session);
        RecordingStatus status = OfDeleted(ErasureTable.DeletionOf(db, chair, session))
            ?? OfArrived(dataPath, chair, session)
            ?? OfLost(removal)
            ?? OfArriving(new RecordingShelf(dataPath, chair), session)
            ?? OfAwaited(SessionTable.Get(db, chair, session));
        return status with { RemovedFromCard = removal };
    }

    private static RecordingStatus? OfDeleted(Deletion? deletion)
    {
        if (deletion is null)
            return null;

        string how = deletion.By is null ? "removed for its age" : "erased";
        return new(RecordingState.Deleted, $"The session was {how} on {deletion.Time:yyyy-MM-dd}, with its recording.");
    }

    private static RecordingStatus? OfArrived(string dataPath, ChairId chair, string session)
    {
        if (new ChairFiles(dataPath, chair).FindRecording(session) is not { } path)
            return null;

        return new(RecordingState.Arrived, "The recording is on the gateway.")
        {
            Path = System.IO.Path.GetFullPath(path),
            Bytes = new FileInfo(path).Length,
            Sha256 = new RecordingShelf(dataPath, chair).NoteOfWhole(session)?.Sha256,
        };
    }

    private static RecordingStatus? OfLost(CardRemoval? removal) => removal is null
        ? null
        : new(RecordingState.Lost, $"The gateway lacks the recording, and its chair deleted it ({removal.Cause}).");

    private static RecordingStatus? OfArriving(RecordingShelf shelf, string session)
    {
        if (!ChairId.IsName(session) || shelf.NoteOfPart(session) is not { Bytes: > 0 } note)
            return null;

        long received = new FileInfo(shelf.PartPathOf(session)) is { Exists: true } part ? part.Length : 0;
        string detail = $"The recording has not arrived yet. Its chair has sent {100 * received / note.Bytes}% of it.";
        return new(RecordingState.Arriving, detail) { Bytes = note.Bytes, Sha256 = note.Sha256 };
    }

    private static RecordingStatus OfAwaited(StoredSession session) => session.Ended is null
        ? new(RecordingState.Open, "The recording has not arrived yet, as the session has not ended.")
        : new(RecordingState.Waiting, "The recording has not arrived yet. Its chair sends it when it is connected.");
}

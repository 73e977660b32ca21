using System.Security.Cryptography;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Uploads;

/// <summary>
/// Decides what becomes of each recording, by the store and the files. A file is made or named only while its session
/// is locked in the store, as it is in an erasure, so the two cannot cross. Every method waits for the disk.
/// </summary>
internal sealed partial class RecordingArchive(
    GatewaySettings settings, Database database, StoreClock clock, TimeProvider time, ILogger<RecordingArchive> logger)
{
    // Our choice: a long weekend, in which the loss of the gateway's disk costs nothing that the chairs have sent.
    private static readonly TimeSpan OnCardFor = TimeSpan.FromDays(3);

    public UploadVerdict Judge(ChairId chair, RecordingQuery query)
    {
        string session = query.Session;
        if (database.Read(db => ErasureTable.DeletionOf(db, chair, session)) is not null)
            return UploadVerdict.Erase;

        RecordingShelf shelf = ShelfOf(chair);
        if (shelf.NoteOfWhole(session) is not { } note || note.Bytes < query.Bytes)
            return UploadVerdict.Missing;

        // Either way, or a clock that was once ahead would keep the recording on the card for years.
        if ((time.GetUtcNow() - note.Arrived).Duration() < OnCardFor)
            return UploadVerdict.Kept;

        // A store that has gone back to a backup needs the card's messages first.
        StoredSession? stored = database.Read(db => SessionTable.Find(db, chair, session));
        if (query.HasMessages && stored is not { IsDelivered: true })
            return UploadVerdict.Kept;
        if (Holds(shelf.PathOf(session), note.Bytes, note.Sha256))
            return UploadVerdict.Release;

        LogDamaged(shelf.PathOf(session));
        shelf.SetAside(session);
        return UploadVerdict.Missing;
    }

    /// <returns>Null if the offer is wanted. Its part is then there to be added to.</returns>
    public UploadVerdict? Admit(ChairId chair, RecordingOffer offer)
    {
        RecordingShelf shelf = ShelfOf(chair);
        string session = offer.Session;
        if (shelf.NoteOfWhole(session)?.Bytes >= offer.Bytes)
            return UnlessErased(chair, offer, _ => { }) ?? UploadVerdict.Kept;

        // It came before, and a kill or a restore has cost it its note.
        if (Holds(shelf.PathOf(session), offer.Bytes, offer.Sha256))
            return UnlessErased(chair, offer, note => shelf.Vouch(session, note)) ?? UploadVerdict.Kept;
        return UnlessErased(chair, offer, note => shelf.BeginPart(session, note));
    }

    /// <summary>Reads back a part that is as long as was offered, and keeps it if it is the same.</summary>
    public UploadAnswer Finish(ChairId chair, RecordingOffer offer)
    {
        RecordingShelf shelf = ShelfOf(chair);
        string session = offer.Session;
        if (!Holds(shelf.PartPathOf(session), offer.Bytes, offer.Sha256))
        {
            shelf.DeletePart(session);
            return UploadAnswer.Refusal($"What arrived of {session}.idh was not what was offered, so it starts again.");
        }

        if (UnlessErased(chair, offer, note => shelf.CommitPart(session, note)) is { } erase)
            return new UploadAnswer(erase);

        LogArrived(session, chair, offer.Bytes / 1e6);
        return new UploadAnswer(UploadVerdict.Kept);
    }

    public void NoteRemoval(ChairId chair, RecordingRemoval report) => database.Write(db =>
    {
        string session = report.Session;
        bool isHere = File.Exists(ShelfOf(chair).PathOf(session));
        bool isLost = !isHere && ErasureTable.DeletionOf(db, chair, session) is null;
        var removal = new CardRemoval(report.Cause.Name(), time.GetUtcNow(), report.Time, isLost);
        if (!CardRemovalTable.Add(db, chair, session, removal))
            return false;

        string action = $"delete the card's recording of {chair} {session} ({removal.Cause})";
        string outcome = isLost ? "it was the only copy" : ActionEntry.Done;
        new ActionEntry(Id: 0, removal.Time, $"chair {chair}", Address: null, action, outcome).Store(db);
        if (isLost)
            LogLost(chair, session);
        return true;
    });

    public RecordingShelf ShelfOf(ChairId chair) => new(settings.DataPath, chair);

    /// <summary>Whether a file has just these bytes, and would have them after a power cut.</summary>
    private static bool Holds(string path, long bytes, string sha256)
    {
        if (!File.Exists(path))
            return false;

        using FileStream file = File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        file.Flush(flushToDisk: true);
        return file.Length == bytes && Convert.ToHexStringLower(SHA256.HashData(file)) == sha256;
    }

    private static Deletion? DeletionOfUnknown(Connection db, ChairId chair, RecordingOffer offer)
    {
        // With its messages, the session is about to be stored, and its code there is the one that counts.
        var stray = new StrayRecording(chair, offer.Session, offer.Origin);
        return stray.Deletion(db) ?? (offer.HasMessages ? null : stray.LaterErasure(db));
    }

    /// <returns>Null if the work was done.</returns>
    private UploadVerdict? UnlessErased(ChairId chair, RecordingOffer offer, Action<RecordingNote> work) =>
        database.Write<UploadVerdict?>(db =>
        {
            StoredSession? stored = SessionTable.FindAndLock(db, chair, offer.Session);
            if (stored is null && DeletionOfUnknown(db, chair, offer) is { } deletion)
            {
                ErasureTable.Bar(db, chair, offer.Session, deletion);
                ShelfOf(chair).TryDelete(offer.Session);
                return UploadVerdict.Erase;
            }

            RecordingOrigin origin = stored is null
                ? offer.Origin
                : offer.Origin with { PatientCode = stored.PatientCode };
            work(new RecordingNote(offer.Bytes, offer.Sha256, origin, time.GetUtcNow(), clock.Now(db)));
            return null;
        });

    [LoggerMessage(LogLevel.Information, "The recording of session {Session} has arrived from {Chair}: {Mb:0.#} MB.")]
    private partial void LogArrived(string session, ChairId chair, double mb);

    [LoggerMessage(LogLevel.Warning, "{Path} has been damaged, so its chair sends it again. Check the gateway's disk.")]
    private partial void LogDamaged(string path);

    [LoggerMessage(LogLevel.Warning, "{Chair} ran out of room, and deleted the only recording of session {Session}.")]
    private partial void LogLost(ChairId chair, string session);
}

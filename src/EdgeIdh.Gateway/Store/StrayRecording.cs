using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// A recording whose session the store does not have: it is from before this store, or from a card that has since been
/// given another id. Erasure and retention go by what it says of itself.
/// </summary>
/// <param name="Chair">The one that sent it.</param>
internal sealed record StrayRecording(ChairId Chair, string Session, RecordingOrigin Origin)
{
    /// <summary>By the <see cref="StoreClock"/>; null if that is not known.</summary>
    public DateTimeOffset? Arrived { get; init; }

    private ChairId FirstChair => new(Origin.Unit ?? Chair.Unit, Origin.Chair ?? Chair.Chair);

    /// <summary>Half-arrived ones too. It lists every chair's folder.</summary>
    public static List<StrayRecording> AllIn(Connection db, string dataPath)
    {
        List<StrayRecording> strays = [];
        foreach (RecordingShelf shelf in RecordingShelf.AllIn(dataPath))
        {
            ChairId chair = shelf.Chair;
            List<string> stored = db.Query(
                $"select session from sessions where unit = {chair.Unit} and chair = {chair.Chair}",
                row => row.Text("session"));
            foreach (string session in shelf.Sessions().Except(stored))
            {
                RecordingNote? note = shelf.AnyNote(session);
                var stray = new StrayRecording(chair, session, note?.Origin ?? new RecordingOrigin());
                strays.Add(stray with { Arrived = note?.ArrivedByStore });
            }
        }

        return strays;
    }

    /// <summary>If the store has the session under the chair's first id, its code there is the corrected one.</summary>
    public Patient? Patient(Connection db)
    {
        StoredSession? stored = SessionTable.Find(db, FirstChair, Session);
        string? code = stored is null ? Origin.PatientCode : stored.PatientCode;
        return code is null ? null : new Patient(FirstChair.Unit, code);
    }

    /// <returns>Null unless its session was deleted for good, under either id.</returns>
    public Deletion? Deletion(Connection db) =>
        ErasureTable.DeletionOf(db, Chair, Session) ?? ErasureTable.DeletionOf(db, FirstChair, Session);

    /// <returns>Null unless its patient has been erased since it began.</returns>
    public Deletion? LaterErasure(Connection db)
    {
        if (Patient(db) is not { } patient)
            return null;

        ErasureRecord? erasure = ErasureTable.All(db).Find(each => each.IsOf(patient) && Origin.Started < each.Time);
        return erasure is null ? null : new Deletion(erasure.Time, erasure.By);
    }
}

using System.Text.Json.Serialization;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A session's recording, on its chair.</summary>
public sealed record ChairRecording(string Chair, string Session);

/// <param name="Recordings">
/// Those that still hold the patient's data or code: their own on chairs that are yet to delete them, and
/// <see cref="Misnamed"/>.
/// </param>
public sealed record Erased(int Sessions, int ImportedSessions, IReadOnlyList<ChairRecording> Recordings)
{
    /// <summary>Other people's recordings that had this code until it was corrected. They stay.</summary>
    [JsonIgnore]
    public IReadOnlyList<ChairRecording> Misnamed { get; init; } = [];

    [JsonIgnore]
    public bool HadSettings { get; init; }

    [JsonIgnore]
    public bool FoundAnything => HadSettings || Sessions + ImportedSessions + Recordings.Count > 0;
}

/// <summary>Takes a patient out of the store. Use it in a transaction.</summary>
internal sealed class Erasure(Connection db, Patient patient, string dataPath, DateTimeOffset now)
{
    /// <exception cref="ConflictException">A chair, or the hospital's link, is not done with the patient.</exception>
    public Erased Erase(string by)
    {
        List<StoredSession> own = SessionTable.OfPatientAndLock(db, patient);
        RefuseIfStillSending(own);
        return Delete(own, by);
    }

    /// <summary>For a store that has gone back to before the erasure, when nothing may stand in the way.</summary>
    public Erased EraseAgain(string by) => Delete(SessionTable.OfPatientAndLock(db, patient), by);

    private Erased Delete(List<StoredSession> own, string by)
    {
        foreach (StoredSession session in own)
            SessionTable.DeleteForGood(db, session.Id, by, now);
        int imported = ImportTable.DeleteAll(db, patient);
        bool hadSettings = PatientTable.Delete(db, patient) > 0;
        HospitalTable.DeleteFiledUnder(db, patient);
        BlankAtChairs();

        // Other people's sessions that had this code until it was corrected.
        List<StoredSession> slips = SessionTable.EverGivenTo(db, patient);
        slips.ForEach(BlankIn);

        // Before the commit, since nothing would say afterwards whose they were.
        List<StoredSession> elsewhere =
            own.FindAll(session => !new ChairFiles(dataPath, session.Chair).TryDeleteSession(session.Session));
        IEnumerable<ChairRecording> recordings =
            elsewhere.Concat(slips).Select(session => new ChairRecording(session.Chair.Chair, session.Session));
        return new Erased(own.Count, imported, [.. recordings]) { HadSettings = hadSettings };
    }

    private void RefuseIfStillSending(List<StoredSession> own)
    {
        if (own.Find(session => !session.IsDelivered && !session.IsAbandonedAt(now)) is { } unsettled)
        {
            throw new ConflictException(
                $"Chair {unsettled.Chair.Chair} is still running or sending the patient's session {unsettled.Session}. "
                + "Nothing was erased. Try again once it has ended and is stored.");
        }

        // Dropping one would leave one patient's reading in another's hospital record.
        if (HospitalTable.AnyRetractionWaits(db, patient, queuedSince: now - StoredSession.AbandonedAfter))
        {
            throw new ConflictException(
                "The hospital has yet to be told that a result went to the wrong patient, or was withdrawn. "
                + "Nothing was erased. Try again once the HL7 queue is empty.");
        }
    }

    private void BlankIn(StoredSession session)
    {
        foreach (StoredMessage message in MessageTable.EventPayloads(db, session.Id))
        {
            if (WithoutCode(message.Payload) is { } blanked)
                MessageTable.SetPayload(db, session.Id, message.Key, blanked);
        }

        PatientCodeTable.Blank(db, session.Id, patient.Code);
    }

    /// <summary>The last word of a chair that died with the patient in it.</summary>
    private void BlankAtChairs()
    {
        foreach (ChairNote chair in ChairTable.OfUnits(db, [patient.Unit]))
        {
            if (chair.Infos().Any(info => WithoutCode(info) is not null))
                new ChairNote(chair.Id, WithoutCode(chair.Info!) ?? chair.Info).Store(db);
        }
    }

    /// <returns>Null if the payload does not name the patient.</returns>
    private RawJson? WithoutCode(RawJson payload) => CodeMember.Blanked(payload, code => code == patient.Code);
}

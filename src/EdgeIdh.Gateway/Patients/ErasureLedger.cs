using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Gateway.Patients;

/// <summary>
/// Makes an <see cref="Erasure"/> reach beyond the store, and last: it deletes the recordings and their copies, and
/// keeps a record from which a restored store is erased again.
/// </summary>
internal sealed class ErasureLedger(GatewaySettings settings, Database database, TimeProvider time)
{
    /// <exception cref="ConflictException">A chair, or the hospital's link, is not done with the patient.</exception>
    public async Task<Erased> EraseAsync(Patient patient, string by, CancellationToken cancellation)
    {
        // Found beforehand, so that receipts do not wait while folders are listed.
        List<ErasedSession> strays = await database.ReadAsync(db => StraysOf(db, patient), cancellation);
        (Erased erased, ErasureRecord? record) =
            await database.WriteAsync(db => Erase(db, patient, by, strays), cancellation);

        // If the disk fails now, a running gateway tries again.
        if (record is not null)
            TryCarryOut(record);
        await database.ScrubAsync();
        return erased;
    }

    /// <summary>Makes the erasures that the gateway's folder knows of and its store has not had.</summary>
    /// <returns>How many they were.</returns>
    /// <exception cref="BadInputException">A record is damaged.</exception>
    public async Task<int> ReapplyAsync(CancellationToken cancellation)
    {
        List<ErasureRecord> known = ErasureRecord.AllIn(settings.DataPath);
        if (known.Count == 0)
            return 0;

        List<ErasureRecord> again =
            await database.WriteAsync(db => known.FindAll(record => Reapply(db, record)), cancellation);
        again.ForEach(record => TryCarryOut(record));
        if (again.Count > 0)
            await database.ScrubAsync();
        return again.Count;
    }

    /// <summary>Does all that is to be done outside the store. Doing it twice is harmless.</summary>
    /// <returns>False if the disk failed.</returns>
    public bool TryCarryOut(ErasureRecord record)
    {
        bool isDone = true;
        foreach (string folder in Folders())
        {
            isDone &= Disk.Attempt(() => record.KeepIn(folder));
            foreach (ErasedSession session in record.Sessions)
                isDone &= new RecordingShelf(folder, session.ChairId()).TryDelete(session.Session);
        }

        return isDone;
    }

    private static ErasedSession NameOf(StoredSession session) => ErasedSession.Of(session.Chair, session.Session);

    private string[] Folders() =>
        Directory.Exists(settings.BackupPath) ? [settings.DataPath, settings.BackupPath] : [settings.DataPath];

    private List<ErasedSession> StraysOf(Connection db, Patient patient) => Folders()
        .SelectMany(folder => StrayRecording.AllIn(db, folder))
        .Where(stray => stray.Patient(db) == patient)
        .Select(stray => ErasedSession.Of(stray.Chair, stray.Session))
        .Distinct()
        .ToList();

    private (Erased, ErasureRecord?) Erase(Connection db, Patient patient, string by, List<ErasedSession> strays)
    {
        DateTimeOffset now = time.GetUtcNow();
        List<ErasedSession> own = SessionTable.OfPatientAndLock(db, patient).ConvertAll(NameOf);
        Erased erased = new Erasure(db, patient, settings.DataPath, now).Erase(by);

        // One whose session has come meanwhile was judged with the rest, by its code in the store.
        strays.RemoveAll(own.Contains);
        strays.RemoveAll(stray => SessionTable.Find(db, stray.ChairId(), stray.Session) is not null);
        foreach (ErasedSession stray in strays)
            ErasureTable.Bar(db, stray.ChairId(), stray.Session, new Deletion(now, by));

        erased = erased with { Sessions = erased.Sessions + strays.Count };
        if (!erased.FoundAnything)
            return (erased, null);

        var record = ErasureRecord.Of(patient, by, now, [.. own, .. strays]);
        ErasureTable.Add(db, record);
        return (WithRecordings(db, erased, record), record);
    }

    /// <summary>Tells what may still be on a card from other patients' recordings that once had this code.</summary>
    private static Erased WithRecordings(Connection db, Erased erased, ErasureRecord record)
    {
        bool IsOwn(ChairRecording recording) => record.Sessions.Any(own => own.Session == recording.Session);

        bool IsOnCard(ChairRecording recording) =>
            CardRemovalTable.Find(db, new ChairId(record.Unit, recording.Chair), recording.Session) is null;

        ChairRecording[] misnamed = [.. erased.Recordings.Where(recording => !IsOwn(recording))];
        ChairRecording[] onCards = [.. erased.Recordings.Where(IsOwn).Where(IsOnCard)];
        return erased with { Recordings = [.. onCards, .. misnamed], Misnamed = misnamed };
    }

    /// <returns>False if the store has had it.</returns>
    private bool Reapply(Connection db, ErasureRecord record)
    {
        if (!ErasureTable.Add(db, record))
            return false;

        foreach (ErasedSession session in record.Sessions)
        {
            ErasureTable.Bar(db, session.ChairId(), session.Session, new Deletion(record.Time, record.By));
            new ChairFiles(settings.DataPath, session.ChairId()).TryDeleteSession(session.Session);
        }

        List<string> codes = ErasureTable.CodesIn(db, record.Unit);
        foreach (Patient patient in codes.Select(code => new Patient(record.Unit, code)).Where(record.IsOf))
        {
            // What still has the code was found, after the backup, to be somebody else's. It only loses the code.
            foreach (StoredSession session in SessionTable.OfPatientAndLock(db, patient))
                SessionTable.SetPatientCode(db, session.Id, code: null);
            new Erasure(db, patient, settings.DataPath, record.Time).EraseAgain(record.By);
        }

        return true;
    }
}

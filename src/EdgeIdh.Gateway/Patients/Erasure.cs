using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A session's recording, on its chair.</summary>
public sealed record ChairRecording(string Chair, string Session);

/// <param name="Recordings">Those that may still hold the patient's data or code. The gateway cannot reach them.</param>
public sealed record Erased(int Sessions, int ImportedSessions, IReadOnlyList<ChairRecording> Recordings)
{
    [JsonIgnore]
    public bool FoundAnything => ImportedSessions + Recordings.Count > 0;
}

/// <summary>Takes a patient out of the store. Whatever else belongs to a session goes with its row, by its foreign key.</summary>
internal static class Erasure
{
    /// <summary>Call it in a transaction.</summary>
    /// <exception cref="ConflictException">A chair, or the hospital's link, is not done with the patient.</exception>
    public static Erased Erase(Connection db, Patient patient, string by, DateTimeOffset now)
    {
        Sql theirs = $"unit = {patient.Unit} and patient_code = {patient.Code}";
        List<(ChairRecording Recording, bool IsSettled)> own = db.Query(
            $"""
            select chair, session, case when (ended_ms is not null and stored_seq = last_seq) or {PastSessions.IsAbandoned(now)} then 'settled' end
            from sessions where {theirs} order by id {Sql.If(!db.IsSqlite, $"for update")}
            """,
            row => (new ChairRecording(row.Text(0)!, row.Text(1)!), row.Text(2) is not null));
        if (own.Find(session => !session.IsSettled).Recording is { } unsettled)
            throw new ConflictException($"Chair {unsettled.Chair} is still running or sending the patient's session {unsettled.Session}. Nothing was erased. Try again once it has ended and is stored.");

        // Dropping one would leave somebody else's reading in this patient's hospital record.
        Sql filed = $"patient_code = {patient.Code} and session_id in (select id from sessions where unit = {patient.Unit})";
        if (db.Query($"select 1 from hospital_messages where sent_ms is null and status = {Oru.Wrong} and queued_ms >= {now - PastSessions.Abandoned} and {filed}", _ => true).Count > 0)
            throw new ConflictException("The hospital has yet to be told that a result under this code was wrong. Nothing was erased. Try again once the HL7 queue is empty.");

        db.Execute($"insert into erased_sessions (unit, chair, session, last_seq, erased_ms, by_whom) select unit, chair, session, last_seq, {now}, {by} from sessions where {theirs}");
        int sessions = db.Execute($"delete from sessions where {theirs}"), imported = db.Execute($"delete from imported_sessions where {theirs}");
        db.Execute($"delete from hospital_messages where {filed}");
        ForgetAtChairs(db, patient);
        return new Erased(sessions, imported, [.. own.Select(session => session.Recording), .. ForgetSlips(db, patient)]);
    }

    /// <summary>SQLite's log keeps pages as they were, until it is emptied. Call it outside any transaction.</summary>
    /// <returns>False if a reader was in the way.</returns>
    public static bool TryEmptyLog(Connection db) => !db.IsSqlite || db.Query($"pragma wal_checkpoint(truncate)", row => row.Whole(0)) is [0];

    /// <summary>Other people's sessions that had this code until it was corrected.</summary>
    private static List<ChairRecording> ForgetSlips(Connection db, Patient patient)
    {
        List<(long Id, ChairRecording Recording)> slips = db.Query(
            $"select id, chair, session from sessions where unit = {patient.Unit} and id in (select session_id from session_patients where patient_code = {patient.Code}) order by id",
            row => (row.Whole(0)!.Value, new ChairRecording(row.Text(1)!, row.Text(2)!)));
        foreach ((long id, _) in slips)
        {
            foreach ((long seq, RawJson payload) in History.Messages(db, id, Topic.Events))
            {
                if (WithoutCode(payload, patient) is { } blanked)
                    db.Execute($"update messages set payload = {blanked} where session_id = {id} and seq = {seq}");
            }

            db.Execute($"update session_patients set patient_code = null where session_id = {id} and patient_code = {patient.Code}");
        }

        return slips.ConvertAll(slip => slip.Recording);
    }

    /// <summary>The last word of a chair that died with the patient in it.</summary>
    private static void ForgetAtChairs(Connection db, Patient patient)
    {
        foreach ((string chair, RawJson info) in db.Query($"select chair, info from chairs where unit = {patient.Unit}", row => (row.Text(0)!, new RawJson(row.Text(1)!))))
        {
            if (WithoutCode(info, patient) is { } blanked)
                new ChairNote(new ChairId(patient.Unit, chair), blanked).Store(db);
        }
    }

    /// <returns>Null if the payload does not name the patient.</returns>
    private static RawJson? WithoutCode(RawJson payload, Patient patient)
    {
        if (JsonNode.Parse(payload.Utf8) is not JsonObject json || json["patient_code"]?.ToString() != patient.Code)
            return null;

        json["patient_code"] = null;
        return new RawJson(json.ToJsonString(JsonStyle.NewOptions()));
    }
}

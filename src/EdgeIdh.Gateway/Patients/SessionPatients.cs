using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A time that a session was said to be somebody's, or nobody's.</summary>
internal sealed record CodeGiven(DateTimeOffset Time, string? PatientCode, string? By);

/// <summary>Keeps every code that a session was given, and the last of them in <c>sessions.patient_code</c>.</summary>
internal sealed class SessionPatients(HistoryCourier courier, Hl7Feeder hospital, TimeProvider time) : IStoreFollower
{
    // A chair's events go by their numbers, in whatever order they came. A correction at the gateway is later than any.
    private static readonly Sql LatestFirst = $"order by seq is null desc, seq desc, id desc";

    public void EventStored(Connection db, SessionKey session, SessionMessage message)
    {
        NumberedMessage content = message.Content;
        DateTimeOffset at = content.Time ?? time.GetUtcNow();
        if (content.Event is SessionStarted started)
            Add(db, session.Id, content.Seq, new CodeGiven(at, started.PatientCode, started.By), started.HistorySessions);
        else if (content.Event is PatientRestated restated)
            Add(db, session.Id, content.Seq, new CodeGiven(at, restated.PatientCode, restated.By), restated.HistorySessions);
        else
            return;

        Nudge(db, session);
    }

    public void SessionCompleted(Connection db, SessionKey session)
    {
        Nudge(db, session);
        Imports.RemoveTooOld(db, session.Chair.Unit, time.GetUtcNow());
    }

    /// <summary>Oldest first.</summary>
    /// <exception cref="NotFoundException">There is no such session.</exception>
    public static List<CodeGiven> Of(Connection db, ChairId chair, string session) =>
    [
        .. db.Query($"select time_ms, patient_code, by_whom from session_patients where session_id = {IdOf(db, chair, session)} {LatestFirst}", row => new CodeGiven(row.Time(0)!.Value, row.Text(1), row.Text(2)))
            .AsEnumerable().Reverse(),
    ];

    /// <summary>Moves a session that is over to another patient's history. Call it in a transaction.</summary>
    /// <returns>False if it was theirs already.</returns>
    /// <exception cref="NotFoundException">There is no such session, or it is still open.</exception>
    public bool Correct(Connection db, ChairId chair, string session, string? code, string by)
    {
        (long id, DateTimeOffset now) = (IdOf(db, chair, session), time.GetUtcNow());
        if (db.Query($"select patient_code from sessions where id = {id} and {PastSessions.IsOver(now)}", row => row.Text(0)) is not [var was])
            throw new ConflictException("The session is still open, so its chair must be told. Send it the command correct_patient.");
        if (was == code)
            return false;

        Add(db, id, seq: null, new CodeGiven(now, code, by), historySessions: null);
        hospital.PatientNamed(db, id);

        // Either patient may be in a chair now, with a history that has just become wrong.
        foreach (Patient patient in ((string?[])[was, code]).OfType<string>().Select(each => new Patient(chair.Unit, each)))
        {
            db.Execute($"""
                update session_patients set history_sessions = null
                where session_id in (select id from sessions where unit = {patient.Unit} and patient_code = {patient.Code} and ended_ms is null)
                """);
            courier.Nudge(patient);
        }

        return true;
    }

    private static long IdOf(Connection db, ChairId chair, string session) =>
        db.Query($"select id from sessions where unit = {chair.Unit} and chair = {chair.Chair} and session = {session}", row => row.Whole(0)!.Value) is [var id]
            ? id
            : throw new NotFoundException("such session");

    private static void Add(Connection db, long sessionId, long? seq, CodeGiven given, int? historySessions)
    {
        db.Execute($"""
            insert into session_patients (session_id, seq, time_ms, patient_code, history_sessions, by_whom)
            values ({sessionId}, {seq}, {given.Time}, {given.PatientCode}, {historySessions}, {given.By})
            """);
        db.Execute($"update sessions set patient_code = (select patient_code from session_patients where session_id = {sessionId} {LatestFirst} limit 1) where id = {sessionId}");
    }

    private void Nudge(Connection db, SessionKey session)
    {
        if (db.Query($"select patient_code from sessions where id = {session.Id}", row => row.Text(0)) is [{ } code])
            courier.Nudge(new Patient(session.Chair.Unit, code));
    }
}

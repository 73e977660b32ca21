using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A time that a session was said to be somebody's, or nobody's.</summary>
internal sealed record CodeGiven(DateTimeOffset Time, string? PatientCode, string? By);

/// <summary>Keeps every code that a session was given, and the last of them with the session itself.</summary>
internal sealed class SessionPatients(
    HistoryCourier courier, Hl7Feeder hospital, ChairRegistry chairs, TimeProvider time)
    : IStoreFollower
{
    /// <summary>Oldest first.</summary>
    /// <exception cref="NotFoundException">There is no such session.</exception>
    public static List<CodeGiven> Of(Connection db, ChairId chair, string session) => PatientCodeTable
        .OfSession(db, SessionTable.Get(db, chair, session).Id)
        .ConvertAll(row => new CodeGiven(row.Time, row.PatientCode, row.By));

    public void EventsStored(Connection db, StoredSession session, IReadOnlyList<StoredEvent> events)
    {
        string? code = session.PatientCode;
        CodeRow[] given = [.. events.Select(CodeOf).OfType<CodeRow>()];
        foreach (CodeRow row in given)
        {
            if (session.Ended is null && Supersedes(row, PatientCodeTable.OfSession(db, session.Id).LastOrDefault()))
                PatientCodeTable.PlaceCorrectionsAt(db, session.Id, row.Seq!.Value);
            code = Add(db, session, row);
        }

        // A chair may be owed something for this session, or for another of the patient's that is open.
        bool hasNews = given.Length > 0 || events.Any(each => each.Event is SessionChanged);
        if (hasNews && code is not null)
            courier.Nudge(new Patient(session.Chair.Unit, code));
    }

    /// <summary>Moves a session whose chair cannot be told to another patient. Call it in a transaction.</summary>
    /// <returns>False if it was theirs already.</returns>
    /// <exception cref="NotFoundException">There is no such session.</exception>
    /// <exception cref="ConflictException">It is open, and its chair is online.</exception>
    public bool Correct(Connection db, ChairId chair, string session, string? code, string by)
    {
        StoredSession stored = SessionTable.FindAndLock(db, chair, session)
            ?? throw new NotFoundException("such session");
        DateTimeOffset now = time.GetUtcNow();
        if (!stored.IsOverAt(now) && chairs.Find(chair)?.IsOfflineFor(session) != true)
        {
            throw new ConflictException(
                "The session is still open, so its chair must be told. Send it the command correct_patient.");
        }

        if (stored.PatientCode == code)
            return false;

        Add(db, stored, new CodeRow(Id: 0, Seq: null, now, code, HistorySessions: null, by));
        if (stored.Ended is not null)
            ReplaceOwnTarget(db, stored, code, by);
        hospital.PatientNamed(db, stored.Id);
        OutdateHistory(db, chair.Unit, stored.PatientCode);
        OutdateHistory(db, chair.Unit, code);
        return true;
    }

    /// <summary>
    /// A correction at the gateway holds until the chair has taken it up, or somebody has corrected it there.
    /// </summary>
    private static bool Supersedes(CodeRow fromChair, CodeRow? latest)
    {
        if (latest is not { Seq: null } correction)
            return false;

        bool isLaterCorrection = fromChair.By != HistoryCourier.Sender && fromChair.Time > correction.Time;
        return fromChair.PatientCode == correction.PatientCode || isLaterCorrection;
    }

    /// <returns>The code that now holds.</returns>
    private static string? Add(Connection db, StoredSession session, CodeRow row)
    {
        PatientCodeTable.Add(db, session.Id, row);
        string? code = PatientCodeTable.OfSession(db, session.Id)[^1].PatientCode;
        SessionTable.SetPatientCode(db, session.Id, code);
        return code;
    }

    /// <summary>The wrong patient's own target weight gives way to the right patient's of that day.</summary>
    private void ReplaceOwnTarget(Connection db, StoredSession session, string? code, string by)
    {
        List<SettingsRow> ChangesOf(string? whose) =>
            whose is null ? [] : PatientTable.Changes(db, new Patient(session.Chair.Unit, whose));

        Treatment entered = StoredTreatment.Of(db, session.Id).Entered;
        bool wasOwn = entered.TargetWeightKg is not null
            && ChangesOf(session.PatientCode).Exists(row => row.Settings.TargetWeightKg == entered.TargetWeightKg);
        double? rightKg = ChangesOf(code).Find(row => row.Time <= session.Ended)?.Settings.TargetWeightKg;
        if (wasOwn && rightKg != entered.TargetWeightKg)
            TreatmentTable.Add(db, session.Id, entered with { TargetWeightKg = rightKg }, by, time.GetUtcNow());
    }

    private CodeRow? CodeOf(StoredEvent stored)
    {
        CodeRow Row(string? code, int historySessions, int? settingsRevision) =>
            new(Id: 0, stored.Key.Seq, stored.Time ?? time.GetUtcNow(), code, historySessions, stored.Event.By)
            {
                SettingsRevision = settingsRevision,
            };

        return stored.Event switch
        {
            SessionStarted started => Row(started.PatientCode, started.HistorySessions, started.SettingsRevision),
            PatientRestated again => Row(again.PatientCode, again.HistorySessions, again.SettingsRevision),
            _ => null,
        };
    }

    /// <summary>The patient may be in a chair now, with a history that has just become wrong.</summary>
    private void OutdateHistory(Connection db, string unit, string? code)
    {
        if (code is null)
            return;

        var patient = new Patient(unit, code);
        PatientCodeTable.OutdateHistories(db, patient);
        courier.Nudge(patient);
    }
}

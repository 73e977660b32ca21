using System.Security.Cryptography;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Study;

/// <summary>Starts, ends and follows each unit's blinded study, whether over HTTP or at the command line.</summary>
public sealed class Studies
{
    private readonly GatewaySettings _settings;
    private readonly Database _database;
    private readonly TimeProvider _time;

    internal Studies(GatewaySettings settings, Database database, TimeProvider time)
    {
        _settings = settings;
        _database = database;
        _time = time;
    }

    /// <inheritdoc cref="StoreCommand.RunAsync"/>
    public static Task<T> UseAsync<T>(GatewaySettings settings, Func<Studies, Task<T>> work) =>
        StoreCommand.RunAsync(settings, mayMakeStore: false, store => work(new(settings, store, TimeProvider.System)));

    /// <summary>Whether any chair or session of a unit is in the store. If not, its id may be a slip.</summary>
    public Task<bool> KnowsUnitAsync(string unit, CancellationToken cancellation) =>
        _database.ReadAsync(db => SessionTable.KnownUnits(db).Contains(unit), cancellation);

    /// <summary>Starting the same plan again changes nothing.</summary>
    /// <exception cref="ConflictException">The unit is running a study with another plan.</exception>
    public async Task<StudyProgress> StartAsync(string unit, StudyPlan plan, CancellationToken cancellation)
    {
        string id = RandomNumberGenerator.GetHexString(8, lowercase: true);
        var terms = new StudyTerms(id, plan.ReadingEveryS, _time.GetUtcNow());
        terms.Check();
        var wanted = new StoredStudy(Patient.CheckedUnit(unit), terms, plan.Size());

        await _database.WriteAsync(db => StudyTable.TryAdd(db, wanted), cancellation);
        StudyProgress running = await ProgressAsync(unit, cancellation);
        if (running.Planned != wanted.Planned || running.ReadingEveryS != plan.ReadingEveryS)
            throw new ConflictException($"{unit} is running a study already, and its plan is fixed. End it first.");
        return running;
    }

    /// <summary>Ending one that has ended changes nothing.</summary>
    /// <exception cref="NotFoundException">The unit has never had one.</exception>
    public async Task<StudyProgress> EndAsync(string unit, CancellationToken cancellation)
    {
        await _database.WriteAsync(db => StudyTable.TryEnd(db, unit, _time.GetUtcNow()), cancellation);
        return await ProgressAsync(unit, cancellation);
    }

    /// <summary>Of the study that runs or, failing that, the last that did.</summary>
    /// <exception cref="NotFoundException">The unit has never had one.</exception>
    public Task<StudyProgress> ProgressAsync(string unit, CancellationToken cancellation)
    {
        StudyProgress Read(Connection db)
        {
            StoredStudy study = StudyTable.Latest(db, unit) ?? throw new NotFoundException($"study in {unit}");
            return StudyProgress.Of(study, Participants(db, study));
        }

        return _database.ReadAsync(Read, cancellation);
    }

    /// <summary>
    /// The recordings of the sessions that count towards the unit's latest study. The store decides, never the files,
    /// so that a corrected code and an erasure hold.
    /// </summary>
    /// <param name="everySession">All that have ended with a code, blinded or not. So it is with no study.</param>
    /// <exception cref="NotFoundException">There is none.</exception>
    public Task<StudyRecordings> RecordingsAsync(string unit, bool everySession, CancellationToken cancellation)
    {
        StudyRecordings Read(Connection db)
        {
            if (!everySession && StudyTable.Latest(db, unit) is { } study)
            {
                var counted = Participants(db, study).Where(each => each.Counts).Select(each => each.Session);
                return RecordingsOf(db, [.. counted], $"the study {study.Terms.Id} in {unit}");
            }

            return RecordingsOf(db, SessionTable.WithCodes(db, unit).FindAll(each => each.Ended is not null), unit);
        }

        return _database.ReadAsync(Read, cancellation);
    }

    private List<Participant> Participants(Connection db, StoredStudy study)
    {
        Dictionary<long, StudyChanged> parts = StudyTable.Parts(db, study);
        List<StoredSession> sessions = [.. parts.Keys.Select(id => SessionTable.Find(db, id)).OfType<StoredSession>()];
        List<SummarisedSession> summarised =
            SummaryTable.Completed(db, SummaryTable.Of(db, sessions), isWanted: each => each.Ended is not null);
        return summarised.ConvertAll(each => new Participant(
            each.Session, parts[each.Session.Id], HasFallen: each.Figures?.Nadir90 == true, PathOf(each.Session)));
    }

    /// <summary>Made-up sessions are never mixed with real ones. They are given if there are no others.</summary>
    private StudyRecordings RecordingsOf(Connection db, List<StoredSession> sessions, string whose)
    {
        List<StoredSession> real = sessions.FindAll(each => SourceKinds.IsReal(each.SourceKind));
        List<StoredSession> chosen = real.Count > 0 ? real : sessions;
        List<StudyRecording> recordings = [];
        foreach (StoredSession session in chosen.OrderBy(each => each.Started))
        {
            if (PathOf(session) is not { } path)
                continue;

            StoredTreatment treatment = StoredTreatment.Of(db, session.Id);
            bool canBeScored = session.DurationS >= 60 && StoredReadings.Standing(db, session.Id).Length > 0;
            recordings.Add(new StudyRecording(session.PatientCode!, path, treatment.Standing, canBeScored));
        }

        if (recordings.Count == 0)
            throw new NotFoundException($"recording of {whose} yet, in {Path.GetFullPath(_settings.DataPath)}");

        List<string> notes = [$"These are the {(real.Count > 0 ? "real" : "simulated")} sessions of {whose}."];
        if (chosen.Count < sessions.Count)
            notes.Add($"Left out, as simulated or replayed: {sessions.Count - chosen.Count}.");
        if (recordings.Count < chosen.Count)
            notes.Add($"Left out, as their recordings have not arrived: {chosen.Count - recordings.Count}.");
        int unscorable = recordings.Count(recording => !recording.CanBeScored);
        if (unscorable > 0)
            notes.Add($"Left out, as under a minute long or with no reading: {unscorable}.");
        return new StudyRecordings(recordings, notes);
    }

    private string? PathOf(StoredSession session) =>
        new ChairFiles(Path.GetFullPath(_settings.DataPath), session.Chair).FindRecording(session.Session);
}

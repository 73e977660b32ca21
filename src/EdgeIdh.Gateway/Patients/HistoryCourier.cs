using System.Collections.Concurrent;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Patients;

/// <summary>
/// Tells an open session's chair what the store knows better: a history or settings that it started without or that
/// have changed, or a code that was corrected while it was offline. What is owed is read from the store, so a restart
/// or a lost command loses nothing.
/// </summary>
internal sealed class HistoryCourier(Database database, ChairRegistry chairs, IBroker broker, TimeProvider time)
    : BackgroundService
{
    /// <summary>The <c>by</c> of a history that nobody asked for.</summary>
    public const string Sender = "gateway";

    private const int TicksBetweenFullRounds = 60;

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan GoodFor = TimeSpan.FromMinutes(1);

    private readonly ConcurrentQueue<Patient> _nudged = new();

    /// <summary>
    /// Has a patient looked at before the next round of everyone. The change may be yet to be committed.
    /// </summary>
    public void Nudge(Patient patient) => _nudged.Enqueue(patient);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Tick, time);
        HashSet<Patient> due = [];
        for (long tick = 1; await timer.WaitForNextTickAsync(stoppingToken); tick++)
        {
            if (tick % TicksBetweenFullRounds == 0)
                await DeliverAsync(db => SessionTable.Open(db, patient: null), stoppingToken);
            else if (due.Count > 0)
                await DeliverAsync(db => due.SelectMany(patient => SessionTable.Open(db, patient)), stoppingToken);

            // Each waits a tick, for its transaction.
            due.Clear();
            while (_nudged.TryDequeue(out Patient patient))
                due.Add(patient);
        }
    }

    private async Task DeliverAsync(
        Func<Connection, IEnumerable<StoredSession>> sessions, CancellationToken cancellation)
    {
        try
        {
            Task<int> delivering =
                database.ReadAsync(db => sessions(db).Count(session => Deliver(db, session)), cancellation);
            await delivering.WaitAsync(cancellation);
        }
        catch (StoreDownException)
        {
            // The writer reports it, and a later round catches up.
        }
    }

    /// <returns>Whether anything was owed.</returns>
    private bool Deliver(Connection db, StoredSession session)
    {
        if (chairs.Find(session.Chair) is not { } chair || !chair.IsOnlineIn(session.Session))
            return false;
        if (Owed(db, session) is not { } command)
            return false;

        command = chair.Address(command with { Session = session.Session }, GoodFor);
        broker.Send(session.Chair, CommandRelay.ToMessage(command));
        return true;
    }

    // An id stays the same until the chair's answer is stored, so the chair applies it once however often it is sent.
    private Command? Owed(Connection db, StoredSession session)
    {
        List<CodeRow> codes = PatientCodeTable.OfSession(db, session.Id);
        if (codes is not [.., CodeRow latest])
            return null;

        if (latest.Seq is null)
        {
            var correction = new CorrectPatientCommand(latest.PatientCode) { By = latest.By };
            return Briefed(db, session, correction) with { Id = $"correct-{session.Session}-{latest.Id}" };
        }

        if (session.PatientCode is not { } code)
            return null;

        int? revision = PatientTable.Standing(db, new Patient(session.Chair.Unit, code))?.Revision;
        bool lacksSettings = revision is not null && revision != latest.SettingsRevision;
        if (!lacksSettings && latest.HistorySessions >= PatientHistory.MostSessions)
            return null;

        PatientCommand owed = Briefed(db, session, new HistoryCommand(code) { By = Sender });
        if (latest.HistorySessions is not { } known || owed.History!.Sessions.Count > known)
            return owed with { Id = $"history-{session.Session}-{latest.Seq}" };

        // An older chair never says that it has them, so its answer must not make a new id.
        long? namedAt = codes.FindLast(row => row.By != Sender)?.Seq;
        return lacksSettings ? owed with { Id = $"settings-{session.Session}-{namedAt}-{revision}" } : null;
    }

    private PatientCommand Briefed(Connection db, StoredSession session, PatientCommand command) =>
        new Briefing(db, session.Chair.Unit, time.LocalTimeZone)
            .AddTo(command, session.PlausibleStart, session.SourceKind);
}

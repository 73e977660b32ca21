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
/// Tells an open session's chair what the store knows better: a history that it started without or that has changed, or
/// a code that was corrected while it was offline. What is owed is read from the store, so a restart or a lost command
/// loses nothing.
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
        if (PatientCodeTable.OfSession(db, session.Id) is not [.., CodeRow latest])
            return null;

        if (latest.Seq is null)
        {
            return new CorrectPatientCommand(latest.PatientCode)
            {
                History = HistoryFor(db, session),
                Id = $"correct-{session.Session}-{latest.Id}",
                By = latest.By,
            };
        }

        if (latest.HistorySessions >= PatientHistory.MostSessions || HistoryFor(db, session) is not { } history)
            return null;
        if (history.Sessions.Count <= latest.HistorySessions)
            return null;
        return new HistoryCommand(session.PatientCode)
        {
            History = history,
            Id = $"history-{session.Session}-{latest.Seq}",
            By = Sender,
        };
    }

    private PatientHistory? HistoryFor(Connection db, StoredSession session)
    {
        if (session.PatientCode is not { } code)
            return null;

        var past = new PastSessions(db, time.LocalTimeZone);
        return past.HistoryOf(new Patient(session.Chair.Unit, code), session.PlausibleStart, session.SourceKind);
    }
}

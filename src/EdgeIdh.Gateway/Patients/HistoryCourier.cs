using System.Collections.Concurrent;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Patients;

/// <summary>
/// Sends an open session its history when the store knows better than the chair: it was started over MQTT or while the store
/// was down, or its patient's past has changed. What is owed is read from the store, so a restart or a lost command loses nothing.
/// </summary>
internal sealed class HistoryCourier(Database database, ChairRegistry chairs, IBroker broker, TimeProvider time) : BackgroundService
{
    private const int TicksToARound = 60;

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.5), GoodFor = TimeSpan.FromMinutes(1);

    private readonly ConcurrentQueue<Patient> _nudged = new();

    /// <summary>Has a patient looked at sooner than the next round of everyone. It may be called before the change is committed.</summary>
    public void Nudge(Patient patient) => _nudged.Enqueue(patient);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Tick, time);
        HashSet<Patient> due = [];
        for (long tick = 1; await timer.WaitForNextTickAsync(stoppingToken); tick++)
        {
            Sql[] conditions = tick % TicksToARound == 0 ? [$""] : [.. due.Select(patient => (Sql)$"and unit = {patient.Unit} and s.patient_code = {patient.Code}")];
            if (conditions.Length > 0)
                await DeliverAsync(conditions, stoppingToken);

            // Each waits a tick, for its transaction.
            due.Clear();
            while (_nudged.TryDequeue(out Patient patient))
                due.Add(patient);
        }
    }

    private async Task DeliverAsync(Sql[] conditions, CancellationToken cancellation)
    {
        try
        {
            Task<List<(ChairId, Command)>> reading = database.ReadAsync(db => conditions.SelectMany(condition => Owed(db, condition)).ToList(), cancellation);
            foreach ((ChairId chair, Command command) in await reading.WaitAsync(cancellation))
                broker.Send(chair, CommandRelay.ToMessage(command with { Expires = time.GetUtcNow() + GoodFor }));
        }
        catch (StoreDownException)
        {
            // The writer reports it, and a later round catches up.
        }
    }

    private IEnumerable<(ChairId, Command)> Owed(Connection db, Sql condition)
    {
        foreach (OpenSession open in db.Query(
            $"""
            select unit, chair, session, s.patient_code, source_kind, started_ms, received_ms, seq, history_sessions
            from sessions s cross join session_patients p
            where ended_ms is null and s.patient_code is not null {condition} and p.session_id = s.id
            and seq = (select max(seq) from session_patients where session_id = s.id) and coalesce(history_sessions, 0) < {PatientHistory.MostSessions}
            """,
            row => new OpenSession(new ChairId(row.Text(0)!, row.Text(1)!), row.Text(2)!, row.Text(3)!, row.Text(4), PastSessions.Started(row, 5, 6), row.Whole(7)!.Value, row.Whole(8))))
        {
            if (chairs.Find(open.Chair)?.View() is not { Online: true } view || view.Session != open.Session)
                continue;

            // The id is the same until the chair's answer is stored, so it applies the command once however often it is sent.
            PatientHistory history = PastSessions.HistoryOf(db, new Patient(open.Chair.Unit, open.Code), open.Started, open.SourceKind);
            if (open.Known is null || history.Sessions.Count > open.Known)
                yield return (open.Chair, new HistoryCommand(open.Code) { History = history, Id = $"history-{open.Session}-{open.Seq}", By = "gateway" });
        }
    }

    /// <param name="Known">How many earlier sessions its chair knows of, as of the event <paramref name="Seq"/>; null if they have changed.</param>
    private sealed record OpenSession(ChairId Chair, string Session, string Code, string? SourceKind, DateTimeOffset Started, long Seq, long? Known);
}

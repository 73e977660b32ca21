using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A whole session that never happened.</summary>
/// <param name="Outputs">As a chair would have sent them.</param>
public sealed record MadeUpSession(ChairId Chair, DateTimeOffset Started, IReadOnlyList<Output> Outputs);

/// <summary>Gives a demonstration a past. It is stored as a chair's sessions are, marked simulated.</summary>
public sealed class SimulatedPast
{
    private const string Author = "demo";

    // Few enough that live sessions are not kept waiting for the store.
    private const int SessionsAtOnce = 30;

    private readonly Database _database;
    private readonly OwnSettings _settings;
    private readonly IEnumerable<IStoreFollower> _followers;

    internal SimulatedPast(IServiceProvider gateway)
    {
        _database = gateway.GetRequiredService<Database>();
        _settings = gateway.GetRequiredService<OwnSettings>();
        _followers = gateway.GetServices<IStoreFollower>();
    }

    public async Task AddAsync(IEnumerable<MadeUpSession> sessions, CancellationToken cancellation)
    {
        foreach (MadeUpSession[] some in sessions.Chunk(SessionsAtOnce))
            await _database.WriteAsync(db => some.Count(session => Add(db, session)), cancellation);
    }

    public Task AddAsync(IReadOnlyDictionary<Patient, PatientSettings> settings, CancellationToken cancellation) =>
        _database.WriteAsync(
            db => settings.Count(each => _settings.Restate(db, each.Key, each.Value, Author)), cancellation);

    private static SessionMessage MessageOf(MadeUpSession session, string id, int seq, Output output)
    {
        DateTimeOffset time = session.Started.AddSeconds(output.TimeS);
        Message sent = Payloads.Numbered(id, seq, time, output, SourceKind.Simulated.Name());
        return ReceivedMessage.Decode(sent.Topic, sent.Payload).AsSessionMessage()!;
    }

    private bool Add(Connection db, MadeUpSession session)
    {
        string id = $"{session.Started.UtcDateTime:yyyyMMdd'T'HHmmss'Z'}-past";
        SessionMessage[] messages = [.. session.Outputs.Select((output, i) => MessageOf(session, id, i + 1, output))];
        DateTimeOffset ended = session.Started.AddSeconds(session.Outputs[^1].TimeS);
        new SessionWriter(db, _followers, ended).Write(session.Chair, id, messages);

        StoredSession stored = SessionTable.Get(db, session.Chair, id);
        return SummaryTable.TryKeep(db, stored, SessionStory.Figures(db, stored));
    }
}

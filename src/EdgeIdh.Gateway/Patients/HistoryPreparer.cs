using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>Adds the <see cref="Briefing"/> to a command that names a patient. It never holds up a start.</summary>
internal sealed class HistoryPreparer(Database database, ChairRegistry chairs, TimeProvider time) : ICommandPreparer
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(3);

    public async Task<Command> PrepareAsync(ChairId chair, Command command, CancellationToken cancellation)
    {
        if (command is not PatientCommand { PatientCode: not null } named)
            return command;

        string? sourceKind = chairs.Find(chair)?.SourceKind;
        PatientCommand Brief(Connection db) =>
            new Briefing(db, chair.Unit, time.LocalTimeZone).AddTo(named, time.GetUtcNow(), sourceKind);

        try
        {
            return await database.ReadAsync(Brief, cancellation).WaitAsync(LongestWait, time, cancellation);
        }
        catch (Exception error) when (error is StoreDownException or TimeoutException)
        {
            // The courier brings it once the store is back.
            return command;
        }
    }
}

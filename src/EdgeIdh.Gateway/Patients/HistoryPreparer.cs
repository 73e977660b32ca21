using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>Adds the patient's history to a command that names one. It never keeps a session from starting.</summary>
internal sealed class HistoryPreparer(Database database, ChairRegistry chairs, TimeProvider time) : ICommandPreparer
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(3);

    public async Task<Command> PrepareAsync(ChairId chair, Command command, CancellationToken cancellation)
    {
        if (command is not PatientCommand { PatientCode: { } code, History: null } named)
            return command;

        var patient = new Patient(chair.Unit, code);
        string? sourceKind = chairs.Find(chair)?.SourceKind;
        PatientHistory Read(Connection db) =>
            new PastSessions(db, time.LocalTimeZone).HistoryOf(patient, time.GetUtcNow(), sourceKind);

        try
        {
            Task<PatientHistory> reading = database.ReadAsync(Read, cancellation);
            return named with { History = await reading.WaitAsync(LongestWait, time, cancellation) };
        }
        catch (Exception error) when (error is StoreDownException or TimeoutException)
        {
            // The courier brings it once the store is back.
            return command;
        }
    }
}

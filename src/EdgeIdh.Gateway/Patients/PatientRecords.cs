using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Gateway.Patients;

/// <summary>What people ask of the store about patients, whether over HTTP or at the command line.</summary>
public sealed class PatientRecords
{
    private const int LogTries = 50;

    private readonly Database _database;
    private readonly TimeProvider _time;

    internal PatientRecords(Database database, TimeProvider time) => (_database, _time) = (database, time);

    /// <summary>Where the store is, with no password in it.</summary>
    public string Store => _database.Name;

    /// <summary>Opens a gateway's store from another process. The gateway may be running.</summary>
    /// <param name="mayCreate">False to refuse a folder with no store, which is more likely a slip than an empty unit.</param>
    /// <exception cref="BadInputException">There is no usable store, or the work was refused.</exception>
    public static async Task UseAsync(GatewaySettings settings, bool mayCreate, Func<PatientRecords, Task> work)
    {
        using var database = Database.For(settings, NullLogger.Instance);
        if (!mayCreate && settings.Database is null && !File.Exists(database.Name))
            throw new BadInputException($"{database.Name}: there is no such store. Give --data the gateway's folder, or give its --database or --config.");

        try
        {
            await database.OpenAsync();
            await work(new PatientRecords(database, TimeProvider.System));
        }
        catch (StoreDownException error)
        {
            throw new IOException($"{database.Name}: the store failed ({error.Message.TrimEnd('.')}). Check that it is running", error);
        }
        catch (ConflictException error)
        {
            throw new BadInputException(error.Message, error);
        }
    }

    /// <summary>Those of the last 60 days that are over and have a reading, oldest first.</summary>
    public Task<List<SessionSummary>> SessionsAsync(Patient patient, CancellationToken cancellation) =>
        _database.ReadAsync(db => PastSessions.Before(db, patient, _time.GetUtcNow(), onlyReal: false), cancellation);

    /// <summary>All of the table is taken, or none of it.</summary>
    /// <param name="lastSession">The date of each patient's last session, for a table that only numbers them.</param>
    public Task<Imported> ImportAsync(string unit, CuffTable table, string path, DateOnly? lastSession, CancellationToken cancellation) =>
        _database.WriteAsync(db => Imports.Store(db, unit, table, path, lastSession, _time.GetUtcNow()), cancellation);

    /// <summary>Writes a cuff table of the unit's real sessions that are over and have a code.</summary>
    /// <returns>How many sessions it has.</returns>
    public Task<int> ExportAsync(string unit, Stream stream, CancellationToken cancellation) => _database.ReadAsync(
        db =>
        {
            static Field[] Fields(string code, DateTimeOffset started, CuffReading reading) =>
                [new("patient", code), new("session", Wire.Text(started)), new("time_s", reading.TimeS), new("systolic_mmhg", reading.SystolicMmHg), new("diastolic_mmhg", reading.DiastolicMmHg)];

            using var table = new CsvWriter(stream, Fields("", default, default));
            int count = 0;
            foreach ((long id, string code, DateTimeOffset started, string? source) in db.Query(
                $"""
                select id, patient_code, started_ms, received_ms, source_kind from sessions
                where unit = {Patient.CheckedUnit(unit)} and patient_code is not null and {PastSessions.IsOver(_time.GetUtcNow())} order by patient_code, started_ms
                """,
                row => (row.Whole(0)!.Value, row.Text(1)!, PastSessions.Started(row, 2, 3), row.Text(4))))
            {
                cancellation.ThrowIfCancellationRequested();
                CuffReading[] readings = SourceKinds.IsReal(source) ? StoredReadings.Of(db, id) : [];
                foreach (CuffReading reading in readings)
                    table.Write(Fields(code, started, reading));
                count += Math.Sign(readings.Length);
            }

            return count;
        },
        cancellation);

    /// <param name="by">Who asked for it.</param>
    public async Task<Erased> EraseAsync(Patient patient, string by, CancellationToken cancellation)
    {
        Erased erased = await _database.WriteAsync(db => Erasure.Erase(db, patient, by, _time.GetUtcNow()), cancellation);

        // If a backup holds the log for longer than this, later writes go over it.
        for (int i = 0; i < LogTries && !await _database.ReadAsync(Erasure.TryEmptyLog, CancellationToken.None); i++)
            await Task.Delay(TimeSpan.FromMilliseconds(100), CancellationToken.None);
        return erased;
    }
}

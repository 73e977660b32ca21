using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Gateway.Patients;

/// <summary>What people ask of the store about patients, whether over HTTP or at the command line.</summary>
public sealed class PatientRecords
{
    private readonly GatewaySettings _settings;
    private readonly Database _database;
    private readonly TimeProvider _time;

    internal PatientRecords(GatewaySettings settings, Database database, TimeProvider time)
    {
        _settings = settings;
        _database = database;
        _time = time;
    }

    /// <summary>Where the store is, with no password in it.</summary>
    public string Store => _database.Name;

    /// <inheritdoc cref="Database.IsNew"/>
    public bool IsStoreNew => _database.IsNew;

    /// <inheritdoc cref="StoreCommand.RunAsync"/>
    public static Task UseAsync(GatewaySettings settings, bool mayMakeStore, Func<PatientRecords, Task> work) =>
        StoreCommand.RunAsync(settings, mayMakeStore, async database =>
        {
            var records = new PatientRecords(settings, database, TimeProvider.System);
            await work(records);
            return records;
        });

    /// <summary>Those of the last 60 days that are over and have a reading, oldest first.</summary>
    public Task<List<RecentSession>> SessionsAsync(Patient patient, CancellationToken cancellation)
    {
        List<RecentSession> Read(Connection db) =>
            new PastSessions(db, _time.LocalTimeZone).Before(patient, _time.GetUtcNow(), onlyReal: false);

        return _database.ReadAsync(Read, cancellation);
    }

    /// <exception cref="BadInputException">The store knows other units, and not this one.</exception>
    public Task CheckUnitAsync(string unit, CancellationToken cancellation) =>
        _database.ReadAsync(db => CheckUnit(db, unit, "Check --unit."), cancellation);

    /// <summary>All of the table is taken, or none of it.</summary>
    /// <exception cref="BadInputException">The unit is unknown, or the table cannot be dated.</exception>
    public Task<Imported> ImportAsync(ImportRequest request, CancellationToken cancellation) =>
        _database.WriteAsync(db => Import(db, request), cancellation);

    /// <summary>
    /// Writes a cuff table of the unit's real sessions that are over and have a code. It appears whole or not at all.
    /// </summary>
    /// <returns>How many sessions it has.</returns>
    /// <exception cref="BadInputException">There is none.</exception>
    public async Task<int> ExportAsync(string unit, string path, CancellationToken cancellation)
    {
        using var table = new MemoryStream();
        int Write(Connection db) =>
            CuffExport.Write(db, Patient.CheckedUnit(unit), _time.GetUtcNow(), table, cancellation);

        int sessions = await _database.ReadAsync(Write, cancellation);
        if (sessions == 0)
        {
            throw new BadInputException(
                $"{Store}: {unit} has no real session that has ended with a patient code and a reading. Check --unit.");
        }

        using var file = new WholeFile(path);
        file.Stream.Write(table.ToArray());
        file.Commit();
        return sessions;
    }

    /// <summary>Writes all that the store has of one patient, as JSON. It appears whole or not at all.</summary>
    /// <returns>How many sessions it has, recorded and imported; null, with no file, for an unknown patient.</returns>
    public async Task<int?> ExportAsync(Patient patient, string path, CancellationToken cancellation)
    {
        if (await _database.ReadAsync(db => PatientFile.Of(db, patient), cancellation) is not { } all)
            return null;

        using var file = new WholeFile(path);
        all.WriteTo(file.Stream);
        file.Commit();
        return all.Sessions.Count + all.ImportedSessions.Count;
    }

    /// <param name="by">Who asked for it.</param>
    public Task<Erased> EraseAsync(Patient patient, string by, CancellationToken cancellation) =>
        new ErasureLedger(_settings, _database, _time).EraseAsync(patient, by, cancellation);

    private List<string> KnownUnits(Connection db) => [.. SessionTable.KnownUnits(db).Union(_settings.Units)];

    /// <returns>False if no unit at all is known, when nothing can tell a slip.</returns>
    private bool CheckUnit(Connection db, string unit, string remedy)
    {
        List<string> known = KnownUnits(db);
        if (known.Count > 0 && !known.Contains(unit))
            throw new BadInputException($"{Store}: it knows no unit {unit}, only {string.Join(", ", known)}. {remedy}");
        return known.Count > 0;
    }

    private Imported Import(Connection db, ImportRequest request)
    {
        string unit = Patient.CheckedUnit(request.Unit);
        bool isKnown = request.IsNewUnit
            ? KnownUnits(db).Contains(unit)
            : CheckUnit(db, unit, "Nothing was imported. Check --unit, or add --new-unit if it has no chair yet.");

        var clock = new StoreClock(_settings, _time, NullLogger<StoreClock>.Instance);
        clock.Save(db);
        List<int> kept = new Importer(db, request, _time.GetUtcNow(), clock.Skew(db), _settings.Retention).Import();
        int sessions = kept.Sum();
        int tooOld = request.Table.Sessions.Count - sessions;
        return new Imported(Patients: kept.Count(count => count > 0), sessions, tooOld, IsFirstOfUnit: !isKnown);
    }
}

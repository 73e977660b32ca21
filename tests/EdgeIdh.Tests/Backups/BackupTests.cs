using System.Runtime.Versioning;
using EdgeIdh.Gateway.Backups;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging.Uploads;
using EdgeIdh.Tests.Site;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Backups;

/// <summary>A site's daily backups, on a fake clock, and what a restore makes of them.</summary>
[SupportedOSPlatform("linux")]
public sealed class BackupTests : IDisposable
{
    private static readonly ChairId Chair = new("u", "c");

    private readonly TrialSite _site = new();
    private readonly FakeTimeProvider _time = new(new DateTimeOffset(2027, 1, 4, 12, 0, 0, TimeSpan.Zero));
    private readonly DiskGauge _gauge = new() { Measure = _ => new DiskSpace(50_000_000_000, 100_000_000_000) };
    private GatewaySettings _settings = null!;
    private Database _database = null!;
    private BackupService _service = null!;

    private string[] Names => [.. Directory.GetFiles(_settings.BackupPath, "*.db").Select(Path.GetFileName).Order()!];

    private string Newest => Path.Combine(_settings.BackupPath, Names[^1]);

    public void Dispose()
    {
        _service.Dispose();
        _database.Dispose();
        _site.Dispose();
    }

    [Fact]
    public void A_site_keeps_a_private_backup_of_each_of_the_last_seven_nights_whatever_its_clock_once_said()
    {
        Open();
        LookAfter(hours: 0);
        File.Copy(Newest, Path.Combine(_settings.BackupPath, "gateway-20991231T000000Z.db"));
        File.Copy(Newest, Path.Combine(_settings.BackupPath, "before-the-upgrade.db"));

        for (int hour = 0; hour < 9 * 24; hour++)
            LookAfter(hours: 1);

        IEnumerable<string> nights = Enumerable.Range(7, 7).Select(day => $"gateway-202701{day:00}T020000Z.db");
        Assert.Equal(["before-the-upgrade.db", .. nights], Names);
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Newest));
        Assert.StartsWith("The last was made and checked 10 h ago.", _service.Facts().Single().Text);
        Assert.False(_service.Facts().Single().NeedsAttention);
    }

    [Fact]
    public void One_that_is_overdue_or_has_no_room_is_flagged_and_costs_no_earlier_one()
    {
        Open();
        LookAfter(hours: 0);
        LookAfter(hours: 24);
        _time.Advance(TimeSpan.FromHours(28));
        Assert.Equal(("It is overdue", true), FleetSays());

        _gauge.Measure = _ => new DiskSpace(4_000_000_000, 100_000_000_000);
        LookAfter(hours: 0);
        Assert.Equal(("It is failing", true), FleetSays());
        Assert.Equal(2, Names.Length);

        // Room for one and a half, where it takes two to make one.
        long bytes = new FileInfo(Newest).Length;
        _gauge.Measure = _ => new DiskSpace(5_000_000_000 + 3 * bytes / 2, 100_000_000_000);
        LookAfter(hours: 1);
        Assert.Equal(["gateway-20270105T120000Z.db", "gateway-20270106T170000Z.db"], Names);
        Assert.False(FleetSays().NeedsAttention);
    }

    [Fact]
    public void A_damaged_store_makes_no_backup_and_pushes_out_no_sound_one()
    {
        Open(new BackupSettings(Keep: 1));
        AddSession("s", "p");
        LookAfter(hours: 0);
        string[] before = Names;
        _database.Read(db => db.Query($"pragma wal_checkpoint(truncate)", _ => 0));
        Sql rootPage = $"select rootpage from sqlite_master where name = 'loose_messages'";
        long page = _database.Read(db => db.QueryWhole(rootPage))!.Value;
        using (FileStream store = File.Open(_database.Name, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
            RandomAccess.Write(store.SafeFileHandle, new byte[4096], (page - 1) * 4096);

        LookAfter(hours: 24);

        Assert.Equal(("It is failing", true), FleetSays());
        Assert.Equal(before, Names);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_restore_from_another_disk_has_the_recordings_and_not_whoever_was_erased_since(bool postgres)
    {
        Open(new BackupSettings(_site.Folder["other-disk"]), postgres ? await SharedPostgres.NewDatabaseAsync() : null);
        AddSession("gone", "erased-patient");
        AddSession("stays", "p");
        long wasMisfiled = AddSession("not-theirs", "erased-patient");
        long becameTheirs = AddSession("theirs", "p");
        var patient = new Patient("u", "erased-patient");
        var imported = new ImportedSession(_time.GetUtcNow(), 80, 140, "");
        Write(db => ImportTable.Add(db, patient, imported, TimeSpan.Zero));
        LookAfter(hours: 0);
        string older = Newest;
        LookAfter(hours: 24);

        Write(db => SessionTable.SetPatientCode(db, wasMisfiled, "p"));
        Write(db => SessionTable.SetPatientCode(db, becameTheirs, patient.Code));
        await EraseAsync(patient);
        LookAfter(hours: 0.01);
        Directory.Delete(_settings.DataPath, recursive: true);

        var bare = new GatewaySettings(_site.Folder["bare"])
        {
            Database = postgres ? await SharedPostgres.NewDatabaseAsync() : null,
        };
        Restored restored = await new GatewayRestore(older).RestoreStoreAsync(bare, CancellationToken.None);

        using Database store = Database.For(bare, NullLogger.Instance);
        Assert.Equal((2, 1), (restored.Recordings, restored.Erasures));
        Assert.Equal(["p"], store.Read(db => ErasureTable.CodesIn(db, "u")));
        List<string> left = SessionsIn(store);
        var shelf = new RecordingShelf(bare.DataPath, Chair);
        Assert.Equal(["stays", "not-theirs"], left);
        Assert.All(left, session => Assert.Equal(session, File.ReadAllText(shelf.PathOf(session))));
        Assert.True(store.Write(db => SessionTable.Create(db, Chair, "new", default, default)).Id > wasMisfiled);

        string[] files = Directory.GetFiles(_site.Folder.Root, "*", SearchOption.AllDirectories);
        Assert.Equal([older], files.Where(file => File.ReadAllText(file).Contains(patient.Code)));
    }

    [Fact]
    public async Task A_released_backup_goes_through_PostgreSQL_and_back_with_every_row()
    {
        Open(database: await SharedPostgres.NewDatabaseAsync());
        var direct = new GatewaySettings(_site.Folder["direct"]);
        var roundAbout = new GatewaySettings(_site.Folder["round-about"]);

        await new GatewayRestore(Places.Fixture("store-v4.db")).RestoreStoreAsync(direct, CancellationToken.None);
        await new GatewayRestore(Places.Fixture("store-v4.db")).RestoreStoreAsync(_settings, CancellationToken.None);
        LookAfter(hours: 0);
        await new GatewayRestore(Newest).RestoreStoreAsync(roundAbout, CancellationToken.None);

        Assert.True(RowsOf(direct).Count > 50);
        Assert.Equal(RowsOf(direct), RowsOf(roundAbout));
        await Assert.ThrowsAsync<BadInputException>(
            () => new GatewayRestore(Newest).RestoreStoreAsync(_settings, CancellationToken.None));
    }

    [Fact]
    public async Task A_gateway_whose_store_was_put_back_by_hand_erases_again_before_it_serves()
    {
        Open();
        AddSession("s", "p");
        Backup.Write(_settings.DataPath, _site.Folder["copy.db"]);
        await EraseAsync(new Patient("u", "p"));
        _database.Dispose();
        File.Copy(_site.Folder["copy.db"], _database.Name, overwrite: true);

        await using TestGateway gateway =
            await TestGateway.StartAsync(change: usual => usual with { DataPath = _settings.DataPath });

        Assert.Empty(await gateway.Web.ListAsync("/api/v1/sessions"));
    }

    [Fact]
    public async Task A_stored_folder_of_backups_restores_with_its_recording_its_erasure_and_its_settings()
    {
        Open();
        string file = Directory.GetFiles(Places.Fixture("backups-v1"), "*.db").Single();

        Restored restored = await new GatewayRestore(file).RestoreStoreAsync(_settings, CancellationToken.None);

        Assert.Equal((1, 1), (restored.Recordings, restored.Erasures));
        Assert.Empty(_database.Read(db => ErasureTable.CodesIn(db, "u")));
        Assert.Contains("/srv/backups", File.ReadAllText(restored.SettingsPath!));
        Assert.Equal(6952, new RecordingShelf(_settings.DataPath, Chair).NoteOfWhole("earlier")?.Bytes);
    }

    private static List<string> SessionsIn(Database store) =>
        store.Read(db => db.Query($"select session from sessions order by id", row => row.Text("session")));

    /// <summary>Every row of every table, as SQLite itself writes it out.</summary>
    private static List<string> RowsOf(GatewaySettings settings)
    {
        using Database store = Database.For(settings, NullLogger.Instance);
        return store.Read(db =>
        {
            List<string> queries = db.Query(
                $"""
                select 'select ' || quote(t.name) || ' || ' || group_concat('quote(' || c.name || ')', ' || ')
                    || ' as line from ' || t.name as query
                from sqlite_master as t, pragma_table_info(t.name) as c
                where t.type = 'table' and t.name not like 'sqlite%' group by t.name
                """,
                row => row.Text("query"));
            return queries.SelectMany(query => db.Query(Sql.Trusted(query), row => row.Text("line"))).Order().ToList();
        });
    }

    private void Open(BackupSettings? backups = null, string? database = null)
    {
        _settings = new GatewaySettings(Directory.CreateDirectory(_site.Folder["data"]).FullName)
        {
            IsSite = true,
            IdentityPath = _site.GatewayPath,
            Backups = backups ?? new BackupSettings(),
            Database = database,
        };
        _database = Database.For(_settings, NullLogger.Instance);
        var daily = new DailyBackup(_settings, _database, _gauge, _time);
        _service = new BackupService(_settings, daily, _database, _time, NullLogger<BackupService>.Instance);
    }

    private Task<Erased> EraseAsync(Patient patient) =>
        new ErasureLedger(_settings, _database, _time).EraseAsync(patient, "admin", CancellationToken.None);

    private void LookAfter(double hours)
    {
        _time.Advance(TimeSpan.FromHours(hours));
        _service.Look(CancellationToken.None);
    }

    private (string Gist, bool NeedsAttention) FleetSays()
    {
        GatewayFact fact = _service.Facts().Single();
        return (fact.Text.Split('.', ':')[0], fact.NeedsAttention);
    }

    private void Write(Action<Connection> work) => _database.Write(db =>
    {
        work(db);
        return 0;
    });

    /// <summary>A session that has ended, whose recording has arrived and holds its name.</summary>
    private long AddSession(string session, string patientCode)
    {
        DateTimeOffset now = _time.GetUtcNow();
        StoredSession stored = _database.Write(db => SessionTable.Create(db, Chair, session, now, now));
        Write(db => SessionTable.Update(db, stored with { Ended = now }, TimeSpan.Zero));
        Write(db => SessionTable.SetPatientCode(db, stored.Id, patientCode));

        var note = new RecordingNote(session.Length, "", new RecordingOrigin(), now, now);
        new RecordingShelf(_settings.DataPath, Chair).CopyIn(session, _site.Folder.Write("recording", session), note);
        return stored.Id;
    }
}

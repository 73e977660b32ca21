using EdgeIdh.Formats.Cuff;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Gateway;

/// <summary>Past sessions from a cuff table. It is the evening of 20 March.</summary>
public sealed class ImportTests : IDisposable
{
    private const string Numbered = "p,1,0,101\np,2,0,102\np,3,0,103\n";

    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _time = new(March(20, hour: 20));

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Importing_again_with_a_corrected_last_session_moves_the_sessions_and_doubles_none(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres, time: _time);
        await ImportAsync(gateway, Numbered, lastDay: 8);
        await ImportAsync(gateway, Numbered.Replace("102", "82", StringComparison.Ordinal), lastDay: 18);
        Assert.Equal("14: 101, 16: 82, 18: 103", await HistoryAsync(gateway));

        // Another table that counts from 1 is not a correction of that one.
        await ImportAsync(gateway, "p,1,0,91\np,2,0,92\n", lastDay: 4);
        Assert.Equal("2: 91, 4: 92, 14: 101, 16: 82, 18: 103", await HistoryAsync(gateway));
    }

    [Fact]
    public async Task What_the_first_release_imported_under_a_wrong_date_is_moved_too()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        await ImportAsync(gateway, Numbered, lastDay: 8);
        gateway.Database.Write(db => db.Execute($"update imported_sessions set number = null"));

        await ImportAsync(gateway, Numbered, lastDay: 18);

        Assert.Equal("14: 101, 16: 102, 18: 103", await HistoryAsync(gateway));
    }

    [Theory]
    [InlineData(false, 0, 20, 7, "19: 78, 20: 110")]
    [InlineData(true, 0, 20, 7, "19: 78, 20: 110")]
    [InlineData(false, 0, 18, 19, "18: 110, 19: 78")]
    [InlineData(false, 0, 19, 7, "19: 78")]
    [InlineData(false, 8, 19, 23, "19: 78, 19: 110")]
    [InlineData(false, 8, 18, 23, "18: 78")]
    public async Task An_imported_low_stays_beside_another_days_session_and_joins_its_own_days(
        bool postgres, int zoneHours, int utcDay, int utcHour, string history)
    {
        _time.SetLocalTimeZone(TimeZoneInfo.CreateCustomTimeZone("ward", TimeSpan.FromHours(zoneHours), null, null));
        await using TestGateway gateway = await TestGateway.StartAsync(postgres, time: _time);
        await ImportAsync(gateway, "p,2026-03-19,0,140\np,2026-03-19,60,78\n");

        Sit(gateway, March(utcDay, utcHour));

        Assert.Equal(history, await HistoryAsync(gateway));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_import_into_a_unit_that_the_store_does_not_know_is_refused_unless_it_is_meant(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres, time: _time);
        Sit(gateway, March(18, hour: 7));

        BadInputException refusal =
            await Assert.ThrowsAsync<BadInputException>(() => ImportAsync(gateway, Numbered, 18, unit: "U"));

        Assert.Contains("it knows no unit U, only u. Nothing was imported.", refusal.Message);
        Assert.Equal(["u"], gateway.Database.Write(SessionTable.KnownUnits));
        Assert.Equal(
            new Imported(1, 3, 0, IsFirstOfUnit: true),
            await ImportAsync(gateway, Numbered, 18, unit: "v", isNewUnit: true));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_import_of_a_machines_log_keeps_its_weights_and_its_mean_rate(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres, time: _time);
        string path = _folder.Write("log.csv", """
            pid,datatime,sbp,dbp,uf,weightstart,weightend,dryweight
            p,2026-03-16 08:00:00,140,80,0.8,72.8,70.4,70
            p,2026-03-16 10:00:00,140,80,0.4,72.8,70.4,70
            p,2026-03-16 12:00:00,110,70,0,72.8,70.4,70
            """);

        PatientRecords records = Records(gateway);
        CuffTable table = CuffTable.Read(path, withMachine: true, cancellation: TestContext.Current.CancellationToken);
        await records.ImportAsync(new ImportRequest("u", table, path), CancellationToken.None);

        RecentSession kept = (await records.SessionsAsync(new Patient("u", "p"), CancellationToken.None)).Single();
        Assert.Equal(
            [72.8, 70.4, 70, 600, null],
            [kept.WeightKg, kept.WeightAfterKg, kept.TargetWeightKg, kept.UfMeanRateMlH, kept.UfRemovedMl]);
    }

    private static DateTimeOffset March(int day, int hour) => new(2026, 3, day, hour, 0, 0, TimeSpan.Zero);

    private static PatientRecords Records(TestGateway gateway) => gateway.Services.GetRequiredService<PatientRecords>();

    /// <returns>Each session's day of the month, in UTC, and its lowest reading.</returns>
    private static async Task<string> HistoryAsync(TestGateway gateway)
    {
        List<RecentSession> sessions =
            await Records(gateway).SessionsAsync(new Patient("u", "p"), CancellationToken.None);
        return string.Join(", ", sessions.Select(session => $"{session.Started.Day}: {session.LowestMmhg}"));
    }

    private static void Sit(TestGateway gateway, DateTimeOffset started) => StoreTests.Write(
        gateway,
        started.AddHours(4),
        StoreTests.Message("s", 1, "'type':'session','state':'started','patient_code':'p'", started),
        StoreTests.Message("s", 2, "'type':'cuff','reading':1,'systolic_mmhg':110", started),
        StoreTests.Message("s", 3, "'type':'session','state':'ended'", started));

    private Task<Imported> ImportAsync(
        TestGateway gateway, string rows, int? lastDay = null, string unit = "u", bool isNewUnit = false)
    {
        string path = _folder.Write("past.csv", $"patient,session,time_s,sbp\n{rows}");
        var request = new ImportRequest(unit, CuffTable.Read(path), path)
        {
            LastSession = lastDay is { } day ? new DateOnly(2026, 3, day) : null,
            IsNewUnit = isNewUnit,
        };
        return Records(gateway).ImportAsync(request, CancellationToken.None);
    }
}

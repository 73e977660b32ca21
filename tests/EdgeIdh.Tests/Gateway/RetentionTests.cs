using EdgeIdh.Contracts.Messages;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Tests.Gateway;

/// <summary>What is deleted by age, under clocks that are wrong.</summary>
public sealed class RetentionTests : IDisposable
{
    private const int RetentionDays = 90;

    private readonly TempFolder _folder = new();
    private readonly SettableClock _clock = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_clock_that_jumps_ahead_deletes_nothing_and_things_then_age_as_usual(bool postgres)
    {
        await using TestGateway gateway = await StartAsync(postgres);
        await SitAsync(gateway, "before");
        await ImportAsync(gateway);

        await gateway.StopAsync();
        _clock.Step(days: 400);
        await gateway.RestartAsync();
        Assert.Equal("before, an import", await KeptAsync(gateway));
        Assert.Contains(
            gateway.Log.Lines, line => line.StartsWith("The clock is 400 days on", StringComparison.Ordinal));

        // It jumps again while the gateway runs, and a session ends by that clock.
        _clock.Pass(days: 50);
        _clock.Step(days: 400);
        await SitAsync(gateway, "during");
        Assert.Equal("before, during, an import", await KeptAsync(gateway));

        _clock.Step(days: -800);
        _clock.Pass(days: 41);
        Assert.Equal("during", await KeptAsync(gateway));
        _clock.Pass(days: 50);
        Assert.Equal("", await KeptAsync(gateway));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_session_received_while_the_clock_was_years_behind_is_not_old_once_it_is_set(bool postgres)
    {
        await using TestGateway gateway = await StartAsync(postgres);
        await gateway.TidyAsync();
        await gateway.StopAsync();
        _clock.Step(days: -3000);
        await gateway.RestartAsync();
        await SitAsync(gateway, "s");

        _clock.Step(days: 3000);
        Assert.Equal("s", await KeptAsync(gateway));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_weekend_switched_off_counts_and_a_chair_cannot_bring_back_what_has_expired(bool postgres)
    {
        await using TestGateway gateway = await StartAsync(postgres);
        await SitAsync(gateway, "s");
        _clock.Pass(days: RetentionDays - 2);
        Assert.Equal("s", await KeptAsync(gateway));

        await gateway.StopAsync();
        _clock.Step(days: 3);
        await gateway.RestartAsync();
        Assert.Equal("", await KeptAsync(gateway));

        await SitAsync(gateway, "s");
        Assert.Equal("", await KeptAsync(gateway));
    }

    [Fact]
    public async Task The_first_start_on_a_released_store_deletes_nothing_for_a_clock_that_is_ahead()
    {
        Backup.Restore(Places.Fixture("store-v4.db"), _folder["data"]);
        _clock.Step(days: 400);
        await using TestGateway gateway =
            await StartAsync(postgres: false, usual => usual with { DataPath = _folder["data"] });

        await gateway.TidyAsync();

        Assert.Equal(2, gateway.Database.Write(db => db.QueryWhole($"select count(*) from sessions")));
        Assert.Equal(1, gateway.Database.Write(db => db.QueryWhole($"select count(*) from imported_sessions")));
    }

    [Fact]
    public async Task A_session_outlasts_its_retention_while_the_hospital_has_yet_to_get_it()
    {
        var unreachable = new Hl7Settings(new Uri($"mllp://127.0.0.1:{Ports.Free()}"));
        await using TestGateway gateway = await StartAsync(postgres: false, usual => usual with { Hl7 = unreachable });
        await SitAsync(gateway, "s");

        _clock.Pass(days: RetentionDays + 1);

        Assert.Equal("s", await KeptAsync(gateway));
    }

    private static async Task<string> KeptAsync(TestGateway gateway)
    {
        await gateway.TidyAsync();
        IEnumerable<string> sessions =
            (await gateway.Web.ListAsync("/api/v1/sessions")).Select(session => $"{session["session"]}");
        IEnumerable<string> imports =
            gateway.Database.Write(db => ImportTable.OfPatient(db, new Patient("u", "p"))).Select(_ => "an import");
        return string.Join(", ", sessions.Order().Concat(imports));
    }

    private Task<TestGateway> StartAsync(bool postgres, Func<GatewaySettings, GatewaySettings>? change = null) =>
        TestGateway.StartAsync(
        postgres,
        usual => (change?.Invoke(usual) ?? usual) with { Retention = TimeSpan.FromDays(RetentionDays) },
        _clock);

    private async Task SitAsync(TestGateway gateway, string session)
    {
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        string common = $"'session': '{session}', 'time': '{Wire.Text(_clock.GetUtcNow())}'";
        await chair.SayAsync("events", $"{{{common}, 'seq': 1, 'type': 'cuff', 'reading': 1, 'systolic_mmhg': 120}}");
        await chair.SayAsync("events", $"{{{common}, 'seq': 2, 'type': 'session', 'state': 'ended'}}");
        await chair.WaitForAsync(
            "receipts", receipt => (string?)receipt["session"] == session && (int)receipt["seq"]! == 2);
    }

    private Task<Imported> ImportAsync(TestGateway gateway)
    {
        string path = _folder.Write(
            "past.csv", $"patient,session,time_s,sbp\np,{_clock.GetUtcNow().AddDays(-2):yyyy-MM-dd},0,85\n");
        var request = new ImportRequest("u", CuffTable.Read(path), path);
        return gateway.Services.GetRequiredService<PatientRecords>().ImportAsync(request, CancellationToken.None);
    }

    /// <summary>The real clock, in which time can pass quickly, or the date alone can be set.</summary>
    private sealed class SettableClock : TimeProvider
    {
        private TimeSpan _passed;
        private TimeSpan _stepped;

        public void Pass(double days) => _passed += TimeSpan.FromDays(days);

        public void Step(double days) => _stepped += TimeSpan.FromDays(days);

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + _passed + _stepped;

        public override long GetTimestamp() => base.GetTimestamp() + (long)(_passed.TotalSeconds * TimestampFrequency);
    }
}

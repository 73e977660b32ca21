using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Tests.Site;
using Microsoft.Data.Sqlite;

namespace EdgeIdh.Tests.Gateway;

/// <summary>What each release's gateway stored still opens whole.</summary>
public sealed class StoredStoreTests
{
    private static readonly DateTimeOffset DayAfter = new(2026, 12, 26, 0, 0, 0, TimeSpan.Zero);

    /// <summary>The SHA-256 of each chair's rows, one to a line, as mosquitto_sub received them.</summary>
    private static readonly Dictionary<string, string> SentInVersion14 = new()
    {
        ["c"] = "1e3ede3856be0e316b6281bca162db322e0eee8146d39e8a4da52bac87154530",
        ["d"] = "6f206976f2dea5b06c1c33060c2fad1a64634c86560d78b6b6869cc92e4bb612",
        ["e"] = "589c136edfb0d8525f27909e1dabacd31f88abde1054f1b962b6b6786a93216b",
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Version_4_keeps_its_sessions_logs_patients_queue_and_accounts(bool postgres)
    {
        using var folder = new TempFolder();
        GatewaySettings stored = await RestoreAsync("store-v4", folder["data"], postgres);

        // With its one account gone, nobody need sign in.
        var time = new ShiftedTime(DayAfter - DateTimeOffset.UtcNow);
        using (AccountBook accounts = await AccountBook.OpenAsync(stored, "a test", time))
        {
            Assert.Equal([("ana", AccountKind.User, UserRole.Nurse)], accounts.List());
            accounts.Remove("ana");
        }

        await using TestGateway gateway = await TestGateway.StartAsync(
            change: usual => usual with { DataPath = stored.DataPath, Database = stored.Database }, time: time);
        Web web = gateway.Web;
        List<JsonNode> sessions = await web.ListAsync("/api/v1/sessions");
        Assert.Equal(["p1", "p1"], sessions.Select(session => (string)session["patient_code"]!));
        foreach (string path in sessions.Select(session => $"{Web.Chair}/sessions/{session["session"]}"))
        {
            List<JsonNode> features = await web.ListAsync($"{path}/features"), events = await web.ListAsync($"{path}/events");
            Assert.Equal([5.0, 10, 15], features.Select(row => (double)row["time_s"]!));
            Assert.Equal(Enumerable.Range(1, 17), features.Concat(events).Select(message => (int)message["seq"]!).Order());
            Assert.Equal(76, (double)events.Last(each => (string)each["type"]! == "cuff")["systolic_mmhg"]!);
        }

        Assert.Equal([104.0, 76, 76], (await web.ListAsync("/api/v1/units/u/patient?code=p1")).Select(session => (double)session["lowest_mmhg"]!));
        Assert.All(
            sessions.Select(session => session["summary"]!),
            each => Assert.Equal("76 true 1", $"{each["lowest_mmhg"]} {each["nadir90"]} {each["red_alarms"]}"));
        await Wait.UntilAsync(
            () => gateway.Database.Write(db => db.QueryWhole($"select count(*) from session_summaries")) == 2,
            "the old sessions' summaries to be kept");
        Assert.Equal(12, (await web.ListAsync("/api/v1/alarms")).Count);
        Assert.Contains(await web.ListAsync("/api/v1/actions"), entry => (string)entry["action"]! == "added the user ana as nurse");
        Assert.Equal(14, (int)(await web.WaitForAsync("/api/v1/hospital"))["waiting"]!);
        Assert.Equal(1, gateway.Database.Write(db => db.QueryWhole($"select count(*) from erased_sessions")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Version_14_gives_the_rows_that_its_chairs_sent(bool postgres)
    {
        using var folder = new TempFolder();
        GatewaySettings stored = await RestoreAsync("store-v14", folder["data"], postgres);
        await using TestGateway gateway = await TestGateway.StartAsync(
            change: usual => usual with { DataPath = stored.DataPath, Database = stored.Database });

        List<JsonNode> sessions = await gateway.Web.ListAsync("/api/v1/sessions");
        Assert.Equal(
            ["c true 875", "d true 372", "e false 6"],
            sessions.Select(session => $"{session["chair"]} {session["complete"]} {session["stored_seq"]}").Order());
        foreach (JsonNode session in sessions)
        {
            string path = $"/api/v1/units/u/chairs/{session["chair"]}/sessions/{session["session"]}";
            string[] rows = await PackingTests.FeaturesAtAsync(gateway, path);
            Assert.Equal(SentInVersion14[$"{session["chair"]}"], HashOf(rows));
        }
    }

    /// <summary>They were packed on x64, and their predictions must round alike everywhere.</summary>
    [Fact]
    [Trait("kind", "oracle")]
    public void Version_14s_packs_unpack_alike_on_any_processor()
    {
        using var db = new Connection(SqliteDatabase.OpenFile(Places.Fixture("store-v14.db"), SqliteOpenMode.ReadOnly));
        string HashOfSession(long id) =>
            HashOf(PackTable.Rows(db, id, afterSeq: 0).Select(row => Encoding.UTF8.GetString(row.Payload())));

        Assert.Equal([SentInVersion14["c"], SentInVersion14["d"]], [HashOfSession(1), HashOfSession(2)]);
    }

    internal static async Task<GatewaySettings> RestoreAsync(string fixture, string dataPath, bool postgres)
    {
        if (!postgres)
        {
            Backup.Restore(Places.Fixture($"{fixture}.db"), dataPath);
            return new GatewaySettings(dataPath);
        }

        string database = await SharedPostgres.NewDatabaseAsync();
        Postgres.Tool("pg_restore", database, Places.Fixture($"{fixture}.pgdump"));
        return new GatewaySettings(dataPath) { Database = database };
    }

    private static string HashOf(IEnumerable<string> rows) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', rows))));
}

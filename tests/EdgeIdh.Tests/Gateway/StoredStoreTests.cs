using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Tests.Site;

namespace EdgeIdh.Tests.Gateway;

/// <summary>What the first release's gateway stored still opens whole.</summary>
public sealed class StoredStoreTests
{
    private static readonly DateTimeOffset DayAfter = new(2026, 12, 26, 0, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Version_4_keeps_its_sessions_logs_patients_queue_and_accounts(bool postgres)
    {
        using var folder = new TempFolder();
        var stored = new GatewaySettings(folder["data"]) { Database = postgres ? await SharedPostgres.NewDatabaseAsync() : null };
        if (postgres)
            Postgres.Tool("pg_restore", stored.Database!, Places.Fixture("store-v4.pgdump"));
        else
            Backup.Restore(Places.Fixture("store-v4.db"), stored.DataPath);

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
}

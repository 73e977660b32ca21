using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Tests.Gateway;

/// <summary>Each runs on SQLite and on a real PostgreSQL.</summary>
public sealed class StoreTests
{
    private static readonly ChairId Chair = new("u", "c");
    private static readonly DateTimeOffset Day = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    public static TheoryData<bool> Stores => [false, true];

    internal static SessionMessage Message(string session, int seq, string? members = null, DateTimeOffset? time = null)
    {
        string common = $"'session':'{session}','seq':{seq},'time':'{Wire.Text(time ?? Day)}','time_s':{5 * seq}";
        string json = members is null ? $"{{{common}}}" : $"{{{common},{members}}}";
        var payload = new RawJson(json.Replace('\'', '"'));
        return ReceivedMessage.Decode(members is null ? Topic.Features : Topic.Events, payload.Utf8).AsSessionMessage()!;
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task In_any_order_and_with_any_repeats_each_is_stored_once_and_the_receipt_stops_at_the_first_hole(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        int sessions = 0;
        Gen.Int[1, 12].Array[1, 6].Array[1, 8].ForAll(25, batches =>
        {
            string session = $"s{++sessions}";
            HashSet<int> sent = [];
            foreach (int[] batch in batches)
            {
                int fresh = batch.Count(sent.Add);
                Written written = Write(gateway, Day, [.. batch.Select(seq => Message(session, seq))]);
                Assert.Equal(
                    (Enumerable.Range(1, 13).TakeWhile(sent.Contains).Count(), batch.Length - fresh, 0),
                    ((int)written.StoredSeq, written.Repeats, written.Conflicts));
            }

            Assert.Equal(sent.Order(), gateway.Web.ListAsync($"{Web.Chair}/sessions/{session}/features", limit: 5).Result.Select(row => (int)row["seq"]!));
        });
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task Pages_and_filters_give_what_a_plain_sort_gives(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        var random = new Random(1);
        var all = Enumerable.Range(0, 40).Select(i => (Session: $"s{i:00}", Started: Day.AddHours(8 * random.Next(9)), Code: $"p{random.Next(3)}")).ToList();
        all.ForEach(each => Write(gateway, Day, Message(each.Session, 1, $"'type':'session','state':'started','patient_code':'{each.Code}'", each.Started)));

        List<JsonNode> listed = await gateway.Web.ListAsync(
            "/api/v1/sessions?unit=u&chair=c&patient_code=p1&from=2026-03-01T09:00:00+01:00&to=2026-03-03", limit: 3);

        Assert.Equal(
            all.Where(each => each.Code == "p1" && each.Started >= Day.AddHours(8) && each.Started < Day.AddDays(2))
                .OrderBy(each => (each.Started, each.Session)).Select(each => each.Session).Reverse(),
            listed.Select(session => (string)session["session"]!));
        Assert.True(listed.Count > 3);
        foreach (string query in (string[])["limit=0", "limit=many", "after=x", "from=yesterday"])
            Assert.Equal(HttpStatusCode.BadRequest, (await gateway.Web.SendAsync(HttpMethod.Get, $"/api/v1/sessions?{query}")).Status);
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task Text_stays_text_and_the_alarm_log_can_only_grow(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);

        Write(
            gateway,
            Day,
            Message(
                "s",
                1,
                @"'type':'alarm','alarm':'low_pressure','state':'raised','reason':'x\u0027); drop table alarm_log; -- $1 é','by':'a\u0000b'"));
        foreach (string change in (string[])["delete from alarm_log", "update alarm_log set by_whom = 'nobody'"])
        {
            StoreDownException refusal = Assert.Throws<StoreDownException>(() => gateway.Database.Write(db => db.Execute(Sql.Trusted(change))));
            Assert.Contains("append-only", refusal.Message);
        }

        JsonNode entry = Assert.Single(await gateway.Web.ListAsync("/api/v1/alarms"));
        Assert.Equal(("x'); drop table alarm_log; -- $1 é", "a\uFFFDb"), ((string)entry["reason"]!, (string)entry["by"]!));
        Assert.Empty(await gateway.Web.ListAsync("/api/v1/alarms?unit=%27%20or%20true--"));
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task Packing_changes_nothing_that_can_be_read_and_retention_removes_only_what_is_past_it(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres, settings => settings with { Retention = TimeSpan.FromDays(100) });
        Dictionary<string, SessionMessage[]> sent = [];
        foreach ((string session, int ageDays) in ((string, int)[])[("new", 1), ("packed", 30), ("gone", 101)])
        {
            Dictionary<int, string> events = new() { [7] = "'type':'alarm','alarm':'a'", [1100] = "'type':'session','state':'ended'" };
            sent[session] = [.. Enumerable.Range(1, 1100).Select(seq => Message(session, seq, events.GetValueOrDefault(seq)))];
            Write(gateway, DateTimeOffset.UtcNow.AddDays(-ageDays), sent[session]);
        }

        await gateway.TidyAsync();

        Assert.Equal(["packed", "new"], (await gateway.Web.ListAsync("/api/v1/sessions")).Select(session => (string)session["session"]!));
        Assert.Equal(4, gateway.Database.Write(db => db.QueryWhole($"select count(*) from loose_messages")));
        Assert.Equal(
            sent["packed"].Where(message => message.Content.Event is null).Select(message => message.Payload.ToString()),
            (await gateway.Web.ListAsync($"{Web.Chair}/sessions/packed/features", limit: 333)).Select(row => row.ToJsonString()));
        Assert.Equal(1, Write(gateway, Day, Message("packed", 3)).Repeats);
        Assert.Equal(3, (await gateway.Web.ListAsync("/api/v1/alarms")).Count);
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_store_from_a_newer_version_is_refused_untouched(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        gateway.Database.Write(db => db.Execute($"insert into migrations (version) values (999)"));
        await gateway.StopAsync();
        byte[] Contents() => postgres
            ? Encoding.UTF8.GetBytes(Postgres.Tool("pg_dump", gateway.Settings.Database!, "--restrict-key=k"))
            : File.ReadAllBytes(Path.Combine(gateway.Settings.DataPath, "gateway.db"));
        byte[] before = Contents();

        BadInputException error = await Assert.ThrowsAsync<BadInputException>(gateway.RestartAsync);

        Assert.Contains("version 999", error.Message);
        Assert.Equal(before, Contents());
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_backup_of_a_running_gateway_restores_to_the_same_history(bool postgres)
    {
        using var folder = new TempFolder();
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        Write(gateway, DateTimeOffset.UtcNow, Message("s", 1), Message("s", 2, "'type':'alarm','alarm':'low_pressure'"));
        GatewaySettings old = gateway.Settings;
        gateway.Settings = old with { DataPath = folder["restored"], Database = postgres ? await SharedPostgres.NewDatabaseAsync() : null };

        if (postgres)
        {
            Postgres.Tool("pg_dump", old.Database!, "--format=custom", $"--file={folder["copy"]}");
            Postgres.Tool("pg_restore", gateway.Settings.Database!, folder["copy"]);
        }
        else
        {
            await Executable.SucceedAsync("backup", folder["copy"], "--data", old.DataPath);
            await Executable.SucceedAsync("restore", folder["copy"], "--data", folder["restored"]);
            Assert.Throws<BadInputException>(() => Backup.Restore(folder["copy"], old.DataPath));
            Assert.Throws<BadInputException>(() => Backup.Restore(folder.Write("notes.txt", "Not a store, whatever its name may be."), folder["other"]));
        }

        await gateway.RestartAsync();
        Assert.Equal(3, Write(gateway, Day, Message("s", 3, "'type':'alarm','alarm':'link_lost'")).StoredSeq);
        Assert.Equal(["link_lost", "low_pressure"], (await gateway.Web.ListAsync("/api/v1/alarms")).Select(entry => (string)entry["alarm"]!));
    }

    internal static Written Write(TestGateway gateway, DateTimeOffset now, params SessionMessage[] messages)
    {
        IEnumerable<IStoreFollower> followers = gateway.Services.GetServices<IStoreFollower>();
        return gateway.Database.Write(db => new SessionWriter(db, followers, now).Write(Chair, messages[0].Content.Session, messages));
    }
}

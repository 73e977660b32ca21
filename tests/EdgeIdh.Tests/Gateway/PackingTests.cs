using System.Text;
using System.Text.Json;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.Data.Sqlite;
using Npgsql;
using static EdgeIdh.Tests.Gateway.StoreTests;

namespace EdgeIdh.Tests.Gateway;

/// <summary>Packing where it meets something else. Each runs on SQLite and on a real PostgreSQL.</summary>
public sealed class PackingTests
{
    private const string Ended = "'type':'session','state':'ended'";

    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    public static TheoryData<bool> Stores => [false, true];

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_pack_is_dropped_if_a_late_row_another_gateway_or_an_erasure_came_first(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        Database store = gateway.Database;
        Write(gateway, Now, Row("s", 1), Message("s", 2, "'type':'lost'"), Row("s", 3));
        Packing beforeLateRow = Next(store, "s");
        Write(gateway, Now, Row("s", 2));
        Assert.False(store.Write(beforeLateRow.TryKeep));

        Packing first = Next(store, "s");
        Packing second = Next(store, "s");
        Assert.Equal([true, false], [store.Write(first.TryKeep), store.Write(second.TryKeep)]);
        Assert.Equal(Texts(Row("s", 1), Row("s", 2), Row("s", 3)), await FeaturesAsync(gateway, "s"));

        Write(gateway, Now, Row("s", 4));
        Packing beforeErasure = Next(store, "s");
        store.Write(db => db.Execute($"delete from sessions"));
        Assert.False(store.Write(beforeErasure.TryKeep));
        Assert.Equal([0, 0], [Count(store, "packed_features"), Count(store, "plotted_features")]);
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_failure_before_the_commit_leaves_every_row_loose(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        Write(gateway, Now, Row("s", 1), Row("s", 2));
        Packing packing = Next(gateway.Database, "s");

        Assert.Throws<StoreDownException>(
            () => gateway.Database.Write<int>(db => throw new IOException($"Cut off after {packing.TryKeep(db)}")));

        Assert.Equal([2, 0], [Count(gateway.Database, "loose_messages"), Count(gateway.Database, "packed_features")]);
        Assert.True(gateway.Database.Write(packing.TryKeep));
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task Sessions_that_never_end_are_packed_up_to_a_gap_and_go_on_as_before(bool postgres)
    {
        const int Last = Packing.RowsPerPack + 1;
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        SessionMessage[] endless = [.. Enumerable.Range(1, Last).Select(seq => Message("endless", seq))];
        Write(gateway, Now, endless);
        Write(gateway, Now, Row("running", 1));
        Write(gateway, Now.AddHours(-9), Row("abandoned", 1), Row("abandoned", 2), Row("abandoned", 4));

        await gateway.TidyAsync();

        Assert.Equal([2, 3], [Count(gateway.Database, "loose_messages"), Count(gateway.Database, "packed_features")]);
        Assert.Equal(Texts(endless), await FeaturesAsync(gateway, "endless"));
        Written again = Write(gateway, Now, endless[^1], endless[0], Row("endless", 2), Message("endless", Last + 1));
        Assert.Equal(new Written(Last + 1, IsDelivered: false, Repeats: 2, Conflicts: 1), again);

        Assert.Equal(5, Write(gateway, Now, Row("abandoned", 3), Message("abandoned", 5, Ended)).StoredSeq);
        await gateway.TidyAsync();
        Assert.Equal(4, Count(gateway.Database, "packed_features"));
        SessionMessage[] whole = [.. Enumerable.Range(1, 4).Select(seq => Row("abandoned", seq))];
        Assert.Equal(Texts(whole), await FeaturesAsync(gateway, "abandoned"));
    }

    [Fact]
    public async Task With_pack_after_days_SQL_reads_every_member_for_that_long()
    {
        await using TestGateway gateway =
            await TestGateway.StartAsync(postgres: true, usual => usual with { PackAfter = TimeSpan.FromDays(30) });
        Write(gateway, Now.AddDays(-29), Row("young", 1), Message("young", 2, Ended));
        Write(gateway, Now.AddDays(-31), Row("old", 1), Message("old", 2, Ended));

        await gateway.TidyAsync();

        List<string> readable = gateway.Database.Read(
            db => db.Query($"select payload from messages where type = 'features'", row => row.Text("payload")));
        Assert.Equal(Texts(Row("young", 1)), readable);
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task The_first_releases_store_shrinks_by_itself_and_reads_as_it_did(bool postgres)
    {
        using var folder = new TempFolder();
        GatewaySettings stored = await StoredStoreTests.RestoreAsync("store-v4", folder["it's data"], postgres);
        long rowBytes = AddLooseRowsAsTheReleaseDid(stored, count: 1000);
        string[] plottedBefore = postgres ? Plotted(stored) : [];

        await using TestGateway gateway = await TestGateway.StartAsync(
            change: usual => usual with { DataPath = stored.DataPath, Database = stored.Database });
        await Wait.UntilAsync(
            async () =>
            {
                await gateway.TidyAsync();
                return BytesOfFeatures(gateway) < rowBytes / 4;
            },
            "the store to shrink");

        Assert.Equal(0, Count(gateway.Database, "packed_features where encoding = 1"));
        Assert.Equal(0, Count(gateway.Database, "loose_messages where type = 'features'"));
        Assert.Equal(plottedBefore, postgres ? Plotted(stored) : []);
        int Rows(Connection db) => SessionTable.Where(db, $"true").Sum(session =>
            MessageTable.All(db, session.Id).Count(message => message.Topic == Topic.Features));
        Assert.Equal(1006, gateway.Database.Read(Rows));
    }

    /// <summary>Each row's text, just as the API gives it.</summary>
    internal static async Task<string[]> FeaturesAtAsync(TestGateway gateway, string sessionPath)
    {
        string page = await gateway.Web.Http.GetStringAsync($"{sessionPath}/features?limit=5000");
        return [.. JsonElement.Parse(page).GetProperty("items").EnumerateArray().Select(row => row.GetRawText())];
    }

    private static SessionMessage Row(string session, int seq)
    {
        string json = $$"""{"session":"{{session}}","seq":{{seq}},"risk":{{Math.Sqrt(seq) / 100:G9}}, "new":[null]}""";
        return ReceivedMessage.Decode(Topic.Features, Encoding.UTF8.GetBytes(json)).AsSessionMessage()!;
    }

    private static string[] Texts(params SessionMessage[] messages) =>
        [.. messages.Select(message => message.Payload.ToString())];

    private static Packing Next(Database store, string session) =>
        store.Read(db => Packing.Next(db, SessionTable.Get(db, new ChairId("u", "c"), session), isPlotted: true))!;

    private static long Count(Database store, string rows) =>
        store.Read(db => db.QueryWhole($"select count(*) from {Sql.Trusted(rows)}"))!.Value;

    private static Task<string[]> FeaturesAsync(TestGateway gateway, string session) =>
        FeaturesAtAsync(gateway, $"{Web.Chair}/sessions/{session}");

    /// <summary>PostgreSQL's own catalogues take megabytes, and are left out.</summary>
    private static long BytesOfFeatures(TestGateway gateway) => gateway.Settings.Database is null
        ? Directory.GetFiles(gateway.Settings.DataPath, "gateway.db*").Sum(path => new FileInfo(path).Length)
        : gateway.Database.Read(db => db.QueryWhole($"""
            select sum(pg_total_relation_size(oid))::bigint from pg_class
            where relname in ('loose_messages', 'packed_features', 'plotted_features')
            """))!.Value;

    /// <summary>Lengthens the session that the release had not packed, and makes it today's.</summary>
    /// <returns>The bytes of the new rows.</returns>
    private static long AddLooseRowsAsTheReleaseDid(GatewaySettings stored, int count)
    {
        using Connection db = ConnectWithoutMigrating(stored);
        long id = db.QueryWhole($"select id from sessions where packed_seq = 0")!.Value;
        db.Execute($"""
            with recursive numbers (n) as (select 18 union all select n + 1 from numbers where n < {17 + count})
            insert into messages (session_id, seq, type, time_ms, time_s, payload)
            select session_id, n, type, time_ms + 5000 * n, time_s + n, payload from numbers, messages
            where session_id = {id} and type = 'features' and time_s = 15
            """);
        db.Execute($"""
            update sessions set stored_seq = {17 + count}, last_seq = {17 + count}, received_ms = {Now} where id = {id}
            """);
        if (!db.IsSqlite)
            db.Execute($"create role reader_before_upgrade; grant select on messages to reader_before_upgrade");
        return db.QueryWhole($"select sum(length(payload)) from messages where seq > 17")!.Value;
    }

    /// <summary>What the first release's dashboard reads, with the rights that were given before the upgrade.</summary>
    private static string[] Plotted(GatewaySettings stored)
    {
        using Connection db = ConnectWithoutMigrating(stored);
        db.Execute($"set role reader_before_upgrade");
        Sql rows = $"""
            select row(session_id, seq, time_ms, time_s,
                payload::json->>'sbp_estimate_mmhg', payload::json->>'limit_mmhg',
                payload::json->>'risk', payload::json->>'cuff_risk', payload::json->>'heart_rate_bpm')::text as line
            from messages where type = 'features' order by session_id, seq
            """;
        return [.. db.Query(rows, row => row.Text("line"))];
    }

    private static Connection ConnectWithoutMigrating(GatewaySettings stored) => stored.Database is null
        ? new Connection(SqliteDatabase.OpenFile(Path.Combine(stored.DataPath, "gateway.db"), SqliteOpenMode.ReadWrite))
        : new Connection(Opened($"{stored.Database};Pooling=false;GSS Encryption Mode=Disable"));

    private static NpgsqlConnection Opened(string connection)
    {
        var postgres = new NpgsqlConnection(connection);
        postgres.Open();
        return postgres;
    }
}

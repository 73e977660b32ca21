using System.Diagnostics;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Monitoring.Outputs;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>
/// The same requests, in turn, of a gateway with a week of a 30-chair unit and of one with a year. The unit runs three
/// four-hour shifts every day. As with the default settings, all but the last week is packed.
/// </summary>
public sealed class HistoryBenchmark(ITestOutputHelper output)
{
    private const int Chairs = 30, Shifts = 3, Week = 7, Year = 365, Trials = 40;

    private static readonly DateTimeOffset Today = new(DateTime.UtcNow.Date, TimeSpan.Zero);

    [Theory(Explicit = true)]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_year_beside_a_week(bool postgres)
    {
        using var folder = new TempFolder();
        using Postgres server = postgres ? await new Postgres().StartAsync() : new Postgres();
        using Web week = new(new Uri($"http://127.0.0.1:{Ports.Free()}")), year = new(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        using Executable small = await ServeAsync(new GatewaySettings(folder["week"]) { Database = postgres ? server.NewDatabase() : null }, Week, week);
        using Executable large = await ServeAsync(new GatewaySettings(folder["year"]) { Database = postgres ? server.NewDatabase() : null }, Year, year);

        var random = new Random(1);
        Func<Web, int, Task>[] requests = [ListDayAsync, (web, day) => OpenSessionAsync(web, day, random.Next(Chairs), random.Next(Shifts))];
        foreach ((string name, Func<Web, int, Task> request) in ((string[])["Listing a day", "Opening a session"]).Zip(requests))
        {
            List<double> inWeekMs = [], recentMs = [], oldMs = [];
            for (int i = 0; i < Trials; i++)
            {
                inWeekMs.Add(await TimeAsync(() => request(week, random.Next(Week))));
                recentMs.Add(await TimeAsync(() => request(year, random.Next(Week))));
                oldMs.Add(await TimeAsync(() => request(year, random.Next(Week, Year))));
            }

            output.WriteLine(
                $"{name}: {inWeekMs.Median():0.0} ms with a week. With a year, "
                + $"{recentMs.Median() / inWeekMs.Median():0.00} times that in its last week, and {oldMs.Median() / inWeekMs.Median():0.00} before.");
        }
    }

    private static async Task<double> TimeAsync(Func<Task> request)
    {
        var since = Stopwatch.StartNew();
        await request();
        return since.Elapsed.TotalMilliseconds;
    }

    private static async Task ListDayAsync(Web web, int day) =>
        Assert.Equal(
            Chairs * Shifts,
            (
                await web.ListAsync(
                    $"/api/v1/sessions?unit=u&from={Wire.Text(Today.AddDays(-day - 1))}&to={Wire.Text(Today.AddDays(-day))}")).Count);

    private static async Task OpenSessionAsync(Web web, int day, int chair, int shift)
    {
        string path = $"/api/v1/units/u/chairs/c{chair}/sessions/{day}-{shift}";
        string alarms = $"/api/v1/alarms?unit=u&chair=c{chair}&session={day}-{shift}";
        string[] paths = [path, $"{path}/events", alarms, $"{path}/features?limit=5000"];
        byte[][] parts = await Task.WhenAll(paths.Select(web.Http.GetByteArrayAsync));
        Assert.True(parts[^1].Length > 1_000_000);
    }

    private async Task<Executable> ServeAsync(GatewaySettings settings, int days, Web web)
    {
        using (Database store = Database.For(settings, NullLogger.Instance))
        {
            Fill(store, days);
            long bytes = settings.Database is null ? Directory.GetFiles(settings.DataPath).Sum(path => new FileInfo(path).Length)
                : store.Write(db => db.Execute($"analyze; checkpoint") + db.QueryWhole($"select pg_database_size(current_database())")!.Value);
            output.WriteLine(
                $"{days} days in {(settings.Database is null ? "SQLite" : "PostgreSQL")}: {days * Chairs * Shifts} sessions, {bytes / 1e9:0.0} GB.");
        }

        string[] addresses = ["--listen", $"{web.Http.BaseAddress}", "--mqtt-listen", $"mqtt://127.0.0.1:{Ports.Free()}"];
        string[] database = settings.Database is null ? [] : ["--database", settings.Database];
        var gateway = new Executable(["gateway", "--data", settings.DataPath, .. addresses, .. database]);
        await web.WaitForAsync("/healthz");
        return gateway;
    }

    /// <summary>Stores one session as a chair's is stored, and one packed, and has the database copy them.</summary>
    private static void Fill(Database store, int days)
    {
        long[] models = [.. ((string[])["plain", "packed"]).Select(session => store.Write(db => Model(db, session)))];
        for (int day = days - 1; day >= 0; day--)
            store.Write(db => CopyDay(db, models[day < Week ? 0 : 1], day));
    }

    private static long Model(Connection db, string session)
    {
        SessionMessage[] messages =
        [
            .. Played.Outputs.Select((each, i) => Payloads.Numbered(session, i + 1, Today.AddSeconds(each.TimeS), each))
                .Select(message => ReceivedMessage.Decode(message.Topic, message.Payload).AsSessionMessage()!),
        ];
        new SessionWriter(db, [], DateTimeOffset.UtcNow).Write(new ChairId("model", session), session, messages);
        long id = db.QueryWhole($"select id from sessions where session = {session}")!.Value;
        Assert.Equal(
            session == "packed" ? Played.Outputs.Count(each => each is FeatureRow) : 0,
            session == "packed" ? Packing.Pack(db, id, messages.Length) : 0);
        return id;
    }

    private static int CopyDay(Connection db, long model, int day)
    {
        for (int shift = 0; shift < Shifts; shift++)
        {
            (string session, DateTimeOffset started) = ($"{day}-{shift}", Today.AddDays(-day - 1).AddHours(6 + 5 * shift));
            long before = db.QueryWhole($"select max(id) from sessions")!.Value;
            for (int chair = 0; chair < Chairs; chair++)
            {
                db.Execute($"""
                    insert into sessions (unit, chair, session, started_ms, ended_ms, received_ms, duration_s, stored_seq, last_seq, packed_seq)
                    select 'u', {$"c{chair}"}, {session}, {started}, {started.AddHours(4)}, received_ms, duration_s, stored_seq, last_seq, packed_seq
                    from sessions where id = {model}
                    """);
            }

            // In the order of arrival, so that a session's rows lie among those of the other chairs.
            db.Execute($"""
                insert into messages (session_id, seq, type, time_ms, time_s, payload)
                select s.id, m.seq, m.type, m.time_ms, m.time_s, m.payload
                from messages m cross join sessions s where m.session_id = {model} and s.id > {before} order by m.seq
                """);
            db.Execute($"""
                insert into packed_features (session_id, last_seq, lines)
                select s.id, p.last_seq, p.lines from packed_features p, sessions s where p.session_id = {model} and s.id > {before}
                """);
            db.Execute($"""
                insert into alarm_log (time_ms, unit, chair, session, time_s, alarm, priority, state, reason)
                select s.started_ms + a.time_ms - {Today}, s.unit, s.chair, s.session, a.time_s, a.alarm, a.priority, a.state, a.reason
                from alarm_log a, sessions s where a.session = (select session from sessions where id = {model}) and s.id > {before}
                """);
        }

        return Shifts;
    }
}

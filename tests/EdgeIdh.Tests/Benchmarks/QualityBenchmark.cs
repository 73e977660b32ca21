using System.Diagnostics;
using System.Text.Json.Nodes;
using EdgeIdh.Cli.Commands;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>
/// Five years of a 30-chair unit: three shifts, six days a week, and 180 patients of whom a fifth change each year. One
/// week is stored as a chair's sessions are, and the database copies it. Every copy has its row and its summary, and
/// those of the last four weeks their events. None has rows of features or lines in the alarm log, which these routes
/// never read of a session that has been summed up.
/// </summary>
public sealed class QualityBenchmark(ITestOutputHelper output)
{
    private const int Chairs = 30;
    private const int Patients = 180;
    private const int Weeks = 261;
    private const int WeeksWithEvents = 4;
    private const int Trials = 20;
    private const string Unit = "/api/v1/units/u";

    [Theory(Explicit = true)]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Five_years_of_thirty_chairs(bool postgres)
    {
        await using TestGateway filling = await TestGateway.StartAsync(postgres);
        await FillAsync(filling);
        await filling.StopAsync();

        GatewaySettings settings = filling.Settings;
        string[] addresses = ["--listen", $"{settings.Listen}", "--mqtt-listen", $"mqtt://127.0.0.1:{Ports.Free()}"];
        string[] database = settings.Database is null ? [] : ["--database", settings.Database];
        using var gateway = new Executable(["gateway", "--data", settings.DataPath, .. addresses, .. database]);
        Web web = filling.Web;
        await web.WaitForAsync("/healthz");

        var today = DateOnly.FromDateTime(DateTime.Today);
        var since = Stopwatch.StartNew();
        JsonNode all = await web.WaitForAsync($"{Unit}/quality?from=2000-01-01&to={today:O}");
        output.WriteLine(
            $"{(postgres ? "PostgreSQL" : "SQLite")}: {all["sessions"]} sessions of {all["patients"]} patients, "
            + $"all counted in {since.ElapsedMilliseconds} ms. Load: {File.ReadAllText("/proc/loadavg").Trim()}");

        string Month(int trial) => $"from={today.AddMonths(-3 * trial - 1):O}&to={today.AddMonths(-3 * trial):O}";
        static string Page(int trial) => $"patient/record?code=simulated-{trial + 1}-0";
        await TimeAsync(web, "A month's figures", "sessions", trial => $"quality?{Month(trial)}");
        await TimeAsync(web, "Its falls", "total", trial => $"quality/sessions?figure=nadir90&{Month(trial)}");
        await TimeAsync(web, "A patient's page", "sessions", Page);
        await TimeAsync(web, "The same, over five years", "sessions", trial => $"{Page(trial)}&from=2000-01-01");
        await TimeAsync(web, "The list of patients, by falls", "total", _ => "patients?order=falls");
        await TimeAsync(web, "A search of it", "total", trial => $"patients?search=simulated-{trial + 20}-");
    }

    private static async Task FillAsync(TestGateway gateway)
    {
        ChairId[] chairs = [.. Enumerable.Range(1, Chairs).Select(number => new ChairId("model", $"c{number}"))];
        await new DemoHistory(chairs, Patients, days: 7)
            .AddToAsync(new SimulatedPast(gateway.Services), TimeProvider.System, default);
        gateway.Database.Write(db => Enumerable.Range(0, Weeks).Reverse().Sum(week => CopyWeek(db, week)));
        if (gateway.Settings.Database is not null)
            gateway.Database.Write(db => db.Execute($"analyze"));
    }

    private static int CopyWeek(Connection db, int weeksAgo)
    {
        TimeSpan earlier = TimeSpan.FromDays(7 * weeksAgo);
        long before = db.QueryWhole($"select max(id) from sessions")!.Value;
        string suffix = $"-{weeksAgo}";

        // Those of every fifth chair are other people each year.
        string year = $"-{weeksAgo / 52}";
        Sql code = $"patient_code || case when chair like '%0' or chair like '%5' then {year} else '-0' end";
        db.Execute($"""
            insert into sessions (
                unit, chair, session, started_ms, ended_ms, received_ms, duration_s, patient_code, access, source_kind,
                stored_seq, last_seq, packed_seq, stale, unpacked)
            select 'u', chair, session || {suffix},
                started_ms - {earlier}, ended_ms - {earlier}, received_ms - {earlier},
                duration_s, {code}, access, 'hardware', stored_seq, last_seq, last_seq, 0, 0
            from sessions where unit = 'model' order by started_ms
            """);

        Sql pairs = $"""
            (select made.id as made_id, model.id as model_id from sessions model join sessions made
                on made.unit = 'u' and made.chair = model.chair and made.session = model.session || {suffix}
                where model.unit = 'model' and made.id > {before}) as pairs
            """;
        if (weeksAgo < WeeksWithEvents)
        {
            db.Execute($"""
                insert into loose_messages (session_id, seq, type, time_ms, time_s, payload)
                select made_id, seq, type, time_ms, time_s, payload
                from {pairs} join loose_messages on session_id = model_id where type <> 'features'
                """);
        }

        return db.Execute($"""
            insert into session_summaries (session_id, figures)
            select made_id, figures from {pairs} join session_summaries on session_id = model_id
            """);
    }

    /// <param name="count">The member of each answer that shows it to be no empty one.</param>
    private async Task TimeAsync(Web web, string name, string count, Func<int, string> path)
    {
        List<double> tookMs = [];
        List<double> counts = [];
        for (int trial = 0; trial < Trials; trial++)
        {
            var since = Stopwatch.StartNew();
            byte[] body = await web.Http.GetByteArrayAsync($"{Unit}/{path(trial)}");
            tookMs.Add(since.Elapsed.TotalMilliseconds);
            JsonNode member = JsonNode.Parse(body)![count]!;
            counts.Add(member is JsonArray list ? list.Count : (int)member);
        }

        Assert.DoesNotContain(0, counts);
        string times = $"median {tookMs.Median():0} ms, slowest {tookMs.Max():0} ms";
        output.WriteLine($"{name} ({count}: {counts.Median():0}): {times}.");
    }
}

using System.Diagnostics;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>
/// One shift of a 30-chair unit goes through this gateway and through release 0.1.0's. What a session adds to each
/// store, while it is young and once it is old, is multiplied up to a week and a year of three shifts a day.
/// </summary>
public sealed class StoreBenchmark(ITestOutputHelper output)
{
    private const int Chairs = 30;
    private const int SessionsPerDay = 3 * Chairs;
    private const int Trials = 15;
    private const string AllAreOld = """{"pack_after_days": 0}""";
    private const string Unpacked = "select 1 from sessions where unpacked = 1 or stale = 1";

    private static readonly DateTimeOffset Yesterday = new(DateTime.UtcNow.Date.AddDays(-1), TimeSpan.Zero);

    // Every scenario, and then draws from the population. One patient in three is new to the unit.
    private static readonly Lazy<Message[][]> Shift = new(() => [.. Enumerable.Range(0, Chairs).Select(SessionAt)]);

    [Theory(Explicit = true)]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_week_and_a_year_beside_the_first_releases(bool postgres)
    {
        string[] releaseCommand = [Environment.GetEnvironmentVariable("EARLIER_EXECUTABLE")!];
        using var folder = new TempFolder();
        using Postgres server = postgres ? await new Postgres().StartAsync() : new Postgres();
        string? releasesDatabase = postgres ? server.NewDatabase() : null;
        using var release = new MeasuredGateway(releaseCommand, folder["release"], releasesDatabase);
        using var upgraded = new MeasuredGateway(Executable.Command, folder["release"], releasesDatabase);
        using var own = new MeasuredGateway(Executable.Command, folder["own"], postgres ? server.NewDatabase() : null);

        long releaseEmpty = await EmptyBytesAsync(release);
        await release.SendAsync(Shift.Value);
        await release.StopAsync();
        long releaseYoung = release.BytesOnDisk() - releaseEmpty;

        long ownEmpty = await EmptyBytesAsync(own);
        await own.SendAsync([.. Shift.Value.Select(messages => messages[..^1])]);
        long ownOpen = own.BytesOnDisk() - ownEmpty;
        await own.SendAsync([.. Shift.Value.Select(messages => messages[^1..])]);
        await own.UntilNoneAsync(Unpacked);
        long ownYoung = await own.SettledBytesAsync() - ownEmpty;

        await release.StartAsync();
        await CompareAsync("Opening a session", OpenAsync, own.Web, release.Web);

        await own.StartAsync(AllAreOld);
        await release.StartAsync(AllAreOld);
        await release.UntilNoneAsync("select 1 from sessions where packed_seq = 0");
        long releaseOld = await release.BytesInUseAsync() - releaseEmpty;
        long ownOld = await own.SettledBytesAsync() - ownEmpty;

        await upgraded.StartAsync();
        await upgraded.UntilNoneAsync(Unpacked);
        long upgradedOld = await upgraded.SettledBytesAsync() - ownEmpty;
        for (int chair = 0; chair < Chairs; chair++)
        {
            await AssertServesWhatWasSentAsync(own.Web, chair);
            await AssertServesWhatWasSentAsync(upgraded.Web, chair);
        }

        output.WriteLine($"{(postgres ? "PostgreSQL" : "SQLite")}, beside the release:");
        Report("A session in its first week, kB", ownYoung / 1e3 / Chairs, releaseYoung / 1e3 / Chairs);
        Report("An older session, kB", ownOld / 1e3 / Chairs, releaseOld / 1e3 / Chairs);
        Report("The release's, once upgraded, kB", upgradedOld / 1e3 / Chairs, releaseOld / 1e3 / Chairs);
        Report("A shift that is about to end, MB", ownOpen / 1e6, releaseYoung / 1e6);
        foreach (int days in (int[])[7, 365])
        {
            // At its largest, with the last shift not yet packed.
            double ownBytes = BytesOf(days, ownYoung, ownOld) + ownOpen - ownYoung;
            Report($"{days} days, GB", ownBytes / 1e9, BytesOf(days, releaseYoung, releaseOld) / 1e9);
        }

        using var another = new MeasuredGateway(releaseCommand, folder["day"], postgres ? server.NewDatabase() : null);
        await CompareListingAsync(own, another);
    }

    private static double BytesOf(int days, long youngShiftBytes, long oldShiftBytes) =>
        SessionsPerDay / Chairs * (7.0 * youngShiftBytes + (days - 7.0) * oldShiftBytes);

    private static Message[] SessionAt(int chair)
    {
        var scenario = (Scenario)Math.Min(chair, (int)Scenario.Random);
        var simulation = new SimulationSettings(scenario, Seed: 100 + chair);
        return PublishedSession.Of(simulation, IdAt(chair), Yesterday.AddHours(6), hasHistory: chair % 3 != 2);
    }

    /// <summary>As long as a chair's, since every row has it.</summary>
    private static string IdAt(int chair) => $"{Yesterday:yyyyMMdd}T060000Z-{chair:x6}";

    private static string PathAt(int chair) => $"/api/v1/units/u/chairs/c{chair}/sessions/{IdAt(chair)}";

    private static async Task<long> EmptyBytesAsync(MeasuredGateway gateway)
    {
        await gateway.StartAsync();
        await gateway.StopAsync();
        long bytes = gateway.BytesOnDisk();
        await gateway.StartAsync();
        return bytes;
    }

    private static Task OpenAsync(Web web, int trial)
    {
        int chair = trial % Chairs;
        string path = PathAt(chair);
        string alarms = $"/api/v1/alarms?unit=u&chair=c{chair}&session={IdAt(chair)}";
        string[] parts = [path, $"{path}/events", alarms, $"{path}/features?limit=5000"];
        return Task.WhenAll(parts.Select(web.Http.GetByteArrayAsync));
    }

    private static async Task ListAsync(Web web, int trial)
    {
        string day = $"from={Wire.Text(Yesterday)}&to={Wire.Text(Yesterday.AddDays(1))}";
        Assert.Equal(SessionsPerDay, (await web.ListAsync($"/api/v1/sessions?unit=u&{day}")).Count);
    }

    private static async Task AssertServesWhatWasSentAsync(Web web, int chair)
    {
        foreach (Topic topic in (Topic[])[Topic.Features, Topic.Events])
        {
            IEnumerable<string> sent = Shift.Value[chair]
                .Where(message => message.Topic == topic)
                .Select(message => System.Text.Encoding.UTF8.GetString(message.Payload));
            string served = await web.Http.GetStringAsync($"{PathAt(chair)}/{topic.Name()}?limit=5000");
            Assert.Equal($$"""{"items":[{{string.Join(',', sent)}}],"next":null}""", served);
        }
    }

    /// <summary>
    /// A list reads no features, so the day is filled up with sessions that have only a start and an end.
    /// </summary>
    private async Task CompareListingAsync(MeasuredGateway own, MeasuredGateway release)
    {
        static Message[] Bare(int number) =>
        [
            Payloads.Numbered($"bare-{number}", 1, Yesterday.AddHours(11), new SessionStarted("p", default)),
            Payloads.Numbered($"bare-{number}", 2, Yesterday.AddHours(15), new SessionEnded(14_400)),
        ];

        await release.StartAsync();
        await release.SendAsync([.. Enumerable.Range(0, SessionsPerDay).Select(Bare)]);
        await own.SendAsync([.. Enumerable.Range(0, SessionsPerDay - Chairs).Select(Bare)]);
        await own.UntilNoneAsync(Unpacked);
        await CompareAsync("Listing a day", ListAsync, own.Web, release.Web);
    }

    private async Task CompareAsync(string name, Func<Web, int, Task> request, Web own, Web release)
    {
        Dictionary<Web, List<double>> timesMs = new() { [own] = [], [release] = [] };
        for (int trial = 0; trial < Trials; trial++)
        {
            foreach ((Web web, List<double> ms) in timesMs)
            {
                var since = Stopwatch.StartNew();
                await request(web, trial);
                ms.Add(since.Elapsed.TotalMilliseconds);
            }
        }

        Report($"{name}, ms", timesMs[own].Median(), timesMs[release].Median());
    }

    private void Report(string what, double own, double release) =>
        output.WriteLine($"{what}: {own:0.00} against {release:0.00}, which is {own / release:0.000} times.");
}

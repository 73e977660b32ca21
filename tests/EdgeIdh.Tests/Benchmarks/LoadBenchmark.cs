using System.Collections.Concurrent;
using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>Many played chairs on one gateway, in units of 25 with a live stream open for each, and 20 alarms a second among them.</summary>
public sealed class LoadBenchmark(ITestOutputHelper output)
{
    private const int ChairsPerUnit = 25, TicksPerRound = 100;

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(5.0 / TicksPerRound);

    public static TheoryData<bool, int> Loads => new(
        from outside in (bool[])[true, false]
        from chairs in (Environment.GetEnvironmentVariable(outside ? "CHAIRS" : "EMBEDDED_CHAIRS") ?? "500").Split(' ', StringSplitOptions.RemoveEmptyEntries)
        select (outside, int.Parse(chairs, null)));

    [Theory(Explicit = true)]
    [MemberData(nameof(Loads))]
    public async Task From_a_chair_to_the_live_stream(bool onMosquittoAndPostgres, int count)
    {
        using var folder = new TempFolder();
        using var broker = new Mosquitto();
        using var database = new Postgres();
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        string[] peers = onMosquittoAndPostgres
            ? ["--broker", (await broker.StartAsync()).Url, "--database", (await database.StartAsync()).NewDatabase()]
            : ["--mqtt-listen", broker.Url];
        using var gateway = new Executable(["gateway", "--data", folder.Root, "--listen", $"{web.Http.BaseAddress}", .. peers]);
        await web.WaitForAsync("/healthz");

        string[] tails = Played.FeatureTails();
        PlayedChair ChairAt(int i) => new(new ChairId($"u{i / ChairsPerUnit}", $"c{i % ChairsPerUnit}"), tails);
        PlayedChair[] chairs = [.. Enumerable.Range(0, count).Select(ChairAt)];
        ConcurrentDictionary<long, double> delaysMs = [];
        for (int unit = 0; unit * ChairsPerUnit < count; unit++)
            await web.FollowAsync($"?unit=u{unit}", (_, data) => Note(data, delaysMs));
        try
        {
            await Parallel.ForEachAsync(chairs, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (chair, _) => await chair.ConnectAsync(broker.Port));
            await PlayAsync(chairs, rounds: 3, withFeatures: true, withAlarms: false);
            double busyBeforeS = await web.MetricAsync("process_cpu_seconds_total");
            var since = Stopwatch.StartNew();
            int raised = await PlayAsync(chairs, rounds: 12, withFeatures: true, withAlarms: true);
            double busyS = await web.MetricAsync("process_cpu_seconds_total") - busyBeforeS;
            double coreShare = busyS / since.Elapsed.TotalSeconds;
            double residentMb = await web.MetricAsync("process_resident_memory_bytes") / 1e6;
            await PlayAsync(chairs, rounds: 2, withFeatures: false, withAlarms: false);

            string setUp = onMosquittoAndPostgres ? "Mosquitto and PostgreSQL" : "the embedded broker and SQLite";
            ICollection<double> seenMs = delaysMs.Values;
            long receipted = chairs.Sum(chair => chair.Receipted);
            long published = chairs.Sum(chair => chair.Published);
            output.WriteLine(
                $"{count} chairs on {setUp}: {seenMs.Count} of {raised} alarms seen, "
                + $"median {seenMs.Percentile(50):0.0} ms, 99th percentile {seenMs.Percentile(99):0.0} ms, "
                + $"longest {seenMs.Max():0} ms; the gateway took {coreShare:P0} of a core and {residentMb:0} MB; "
                + $"receipts cover {receipted} of {published} messages.");
            output.WriteLine(string.Join('\n', gateway.OutputSoFar.Split('\n').Where(line => line.Contains("warn:")).Take(5)));
        }
        finally
        {
            Array.ForEach(chairs, chair => chair.Dispose());
        }
    }

    /// <summary>Keeps to the clock whatever the answers take, so that a slow gateway cannot lighten its own load.</summary>
    /// <returns>How many alarms were raised.</returns>
    private static async Task<int> PlayAsync(PlayedChair[] chairs, int rounds, bool withFeatures, bool withAlarms)
    {
        List<Task> sent = [];
        int[] alarming = [.. Enumerable.Range(0, chairs.Length)];
        new Random(1).Shuffle(alarming);
        var since = Stopwatch.StartNew();
        for (int tick = 0; tick < rounds * TicksPerRound; tick++)
        {
            if (tick * Tick - since.Elapsed is { Ticks: > 0 } rest)
                await Task.Delay(rest);
            for (int i = tick % TicksPerRound; i < chairs.Length; i += TicksPerRound)
                sent.Add(chairs[i].StepAsync(withFeatures));

            // Behind that tick's burst, which is the worst place for it.
            if (withAlarms)
                sent.Add(chairs[alarming[tick % chairs.Length]].RaiseAsync());
            if (tick % TicksPerRound == 0)
                sent.RemoveAll(task => task.IsCompletedSuccessfully);
        }

        await Task.WhenAll(sent);
        return withAlarms ? rounds * TicksPerRound : 0;
    }

    private static void Note(string data, ConcurrentDictionary<long, double> delaysMs)
    {
        if (data.IndexOf(PlayedChair.Mark, StringComparison.Ordinal) is not (>= 0 and var at))
            return;

        ReadOnlySpan<char> rest = data.AsSpan(at + PlayedChair.Mark.Length);
        long sentAt = long.Parse(rest[..rest.IndexOf('"')], null);
        delaysMs.TryAdd(sentAt, Stopwatch.GetElapsedTime(sentAt).TotalMilliseconds);
    }
}

using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Tests.Machines;
using MathNet.Numerics.Statistics;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>One gateway hosts many chairs, and each chair's machine reports every 10 s over a connection of its own.</summary>
public sealed class HostedBenchmark(ITestOutputHelper output)
{
    private const int ChairsPerUnit = 25;
    private const int WarmUpRounds = 2;
    private const int MeasuredRounds = 8;

    private static readonly TimeSpan Round = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<string, long> _lowSentAt = [];
    private readonly ConcurrentDictionary<string, double> _delaysMs = [];

    [Fact(Explicit = true)]
    public async Task From_a_machines_low_reading_to_the_live_stream()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("HOSTED_CHAIRS") ?? "500", null);
        string[] chairs = [.. Enumerable.Range(0, count).Select(i => $"u{i / ChairsPerUnit}/c{i % ChairsPerUnit}")];
        int port = Ports.Free();
        using var folder = new TempFolder();
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        string settings = folder.Write("gateway.json", JsonSerializer.Serialize(new
        {
            data = folder["data"],
            listen = web.Http.BaseAddress,
            mqtt_listen = "mqtt://127.0.0.1:0",
            machine_listen = $"mllp://127.0.0.1:{port}",
            hosted_chair = chairs,
            machine = chairs.Select((chair, i) => $"HD{i}={chair}"),
        }));
        using var gateway = new Executable(["gateway", "--config", settings]);
        await web.WaitForAsync("/healthz");
        for (int unit = 0; unit * ChairsPerUnit < count; unit++)
            await web.FollowAsync($"?unit=u{unit}", (_, data) => NoteIfRed(data));

        var clock = Stopwatch.StartNew();
        Task reporting = Task.WhenAll(chairs.Select((chair, i) => ReportAsync(port, i, chair, Round * i / count, clock)));
        await Task.Delay(WarmUpRounds * Round, TestContext.Current.CancellationToken);
        double busyBeforeS = await web.MetricAsync("process_cpu_seconds_total");
        await reporting;
        double busyS = await web.MetricAsync("process_cpu_seconds_total") - busyBeforeS;
        double coreShare = busyS / (clock.Elapsed - WarmUpRounds * Round).TotalSeconds;
        await Wait.UntilAsync(() => _delaysMs.Count == count, "every low reading to be seen");

        output.WriteLine(
            $"{count} hosted chairs: a low reading reached the live stream in a median of {_delaysMs.Values.Percentile(50):0} ms, "
            + $"{_delaysMs.Values.Percentile(99):0} ms at the 99th percentile and {_delaysMs.Values.Max():0} ms at worst. "
            + $"The gateway took {coreShare:P0} of a core, and {Process.GetProcessById(gateway.ProcessId).PeakWorkingSet64 / 1e6:0} MB at most.");
    }

    /// <summary>Keeps to the clock whatever the answers take. Each machine reads low in one of the measured rounds.</summary>
    private async Task ReportAsync(int port, int number, string chair, TimeSpan offset, Stopwatch clock)
    {
        using MllpSender machine = await MllpSender.ConnectAsync(port);
        string cuff = "";
        for (int round = 0; round < WarmUpRounds + MeasuredRounds; round++)
        {
            if (round * Round + offset - clock.Elapsed is { Ticks: > 0 } rest)
                await Task.Delay(rest);
            if (round == 0)
                cuff = Oru.Cuff(140, 80, DateTimeOffset.UtcNow);
            if (round == WarmUpRounds + number % MeasuredRounds)
            {
                cuff = Oru.Cuff(84, 51, DateTimeOffset.UtcNow);
                _lowSentAt[chair] = Stopwatch.GetTimestamp();
            }

            Assert.StartsWith("MSA|AA|", await machine.SendAsync(Oru.Message($"HD{number}", DateTimeOffset.UtcNow, cuff, Oru.Fluid(100 + 2 * round))));
        }
    }

    private void NoteIfRed(string data)
    {
        if (!data.Contains("low_pressure", StringComparison.Ordinal) || JsonNode.Parse(data) is not { } view || view["alarms"] is not JsonArray)
            return;

        string chair = $"{view["unit"]}/{view["chair"]}";
        _delaysMs.TryAdd(chair, Stopwatch.GetElapsedTime(_lowSentAt[chair]).TotalMilliseconds);
    }
}

using System.Diagnostics;
using System.Text.Json;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;
using EdgeIdh.Tests.Browser;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>Run by tests/benchmarks/station.sh. Chairs, gateway and browser all share the one machine.</summary>
[Collection<BrowserTests>]
public sealed class StationBenchmark(Chromium chromium, ITestOutputHelper output)
{
    private const int Chairs = 40;

    [Fact(Explicit = true)]
    public async Task Time_from_a_low_reading_to_its_alarm_on_a_wall_of_40_chairs()
    {
        using var folder = new TempFolder();
        await using TestGateway gateway = await TestGateway.StartAsync();
        Task<TestChair> StartChairAsync(int i) =>
            TestChair.StartAsync(gateway.Broker, $"{i}", change: usual => usual with { DataPath = folder[$"{i}"] });
        TestChair[] chairs = await Task.WhenAll(Enumerable.Range(1, Chairs).Select(StartChairAsync));
        using Dashboard mqtt = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await using Tab tab = await OpenWallAsync(gateway);
        await Expect(tab.Page.Locator(".tile .rate b", new() { HasTextRegex = new(@"\d") })).ToHaveCountAsync(Chairs);
        Assert.Equal(0, await tab.Page.EvaluateAsync<int>("page.scrollHeight - page.clientHeight"));

        // The second frame after the change begins once the first has been painted.
        await tab.Page.EvaluateAsync("""
            window.shownAt = {};
            new MutationObserver(() => document.querySelectorAll('.tile.high.is-raised').forEach(({ dataset: { key } }) => {
                if (key in shownAt) return;
                shownAt[key] = null;
                requestAnimationFrame(() => requestAnimationFrame(() => shownAt[key] = Date.now()));
            })).observe(page, { subtree: true, attributeFilter: ['class'] });
            """);
        List<double> delaysMs = [];
        var random = new Random(1);
        for (int i = 1; i <= Chairs; i++)
        {
            long sentMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
            await mqtt.PublishAsync($"edgeidh/v1/u/{i}/commands", """{"id": "low", "type": "cuff", "systolic_mmhg": 76}"""u8.ToArray());
            await Task.Delay(random.Next(1000, 2000), TestContext.Current.CancellationToken);
            await Wait.UntilAsync(() => tab.Page.EvaluateAsync<bool>($"shownAt['u/{i}'] > 0"), "the alarm");
            delaysMs.Add(await tab.Page.EvaluateAsync<double>($"shownAt['u/{i}']") - sentMs);
        }

        output.WriteLine(
            $"From sending a low reading to a chair to its alarm painted, over {Chairs} alarms: "
            + $"median {delaysMs.Median():0} ms, slowest {delaysMs.Max():0} ms.");
        string loads = await File.ReadAllTextAsync("/proc/loadavg", TestContext.Current.CancellationToken);
        output.WriteLine($"Load average on {Environment.ProcessorCount} cores: {loads.Split(' ')[0]}.");
        await Task.WhenAll(chairs.Select(chair => chair.DisposeAsync().AsTask()));
        Assert.Empty(tab.Faults);
    }

    /// <summary>Each chair replays one recorded session again and again, out of step with the others. The page's timers are sped up as much.</summary>
    [Fact(Explicit = true)]
    public async Task Memory_of_a_wall_of_40_chairs_over_12_hours()
    {
        const int Speed = 100, StepsAnHour = 720;
        (SignalLayout layout, List<Step> steps) = Record();
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Dashboard mqtt = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await using Tab tab = await OpenWallAsync(gateway, $$"""
            const every = setInterval;
            window.redraws = 0;
            window.setInterval = (work, ms) => ms === 1000 ? every(() => { redraws++; work(); }, ms / {{Speed}}) : every(work, ms);
            """);
        ICDPSession tools = await tab.Page.Context.NewCDPSessionAsync(tab.Page);
        await tools.SendAsync("Performance.enable");

        long[] seqs = new long[Chairs];
        async Task PlayAsync(int chair, int tick)
        {
            (int sessions, int at) = Math.DivRem(tick + chair * steps.Count / Chairs, steps.Count);
            Step step = steps[at];
            Step? before = at == 0 || tick == 0 ? null : steps[at - 1];
            string session = $"s{sessions}";
            DateTimeOffset now = DateTimeOffset.UtcNow;
            seqs[chair] = before is null ? 0 : seqs[chair];
            List<Message> messages = [];
            if (step.Facts != before?.Facts)
                messages.Add(Payloads.Info(now, null, "simulated", Speed, new SessionInfo(session, layout.Describe(), step.Facts, Recovering: false)));
            if (step.Alarms != before?.Alarms)
                messages.Add(Payloads.Alarms(now, tick, session, step.Outputs[^1].TimeS, step.Alarms));
            messages.AddRange(step.Outputs.Select(each => Payloads.Numbered(session, ++seqs[chair], now, each)));
            foreach (Message message in messages)
                await mqtt.PublishAsync(new ChairId("u", $"{chair + 1}").TopicName(message.Topic), message.Payload);
        }

        var clock = Stopwatch.StartNew();
        for (int tick = 0; tick <= 12 * StepsAnHour; tick++)
        {
            await Task.WhenAll(Enumerable.Range(0, Chairs).Select(chair => PlayAsync(chair, tick)));
            await Task.Delay(Math.Max(0, (int)(tick * 5000L / Speed - clock.ElapsedMilliseconds)), TestContext.Current.CancellationToken);

            // Five minutes of each hour are spent at some chair's page.
            if (tick % StepsAnHour is 300 or 360)
                await tab.Page.EvaluateAsync("hash => location.hash = hash", tick % StepsAnHour == 300 ? $"#/chair/u/{1 + tick / StepsAnHour}" : "#/");
            if (tick % StepsAnHour != 0 || tick == 0)
                continue;

            await tools.SendAsync("HeapProfiler.collectGarbage");
            Dictionary<string, double> metrics = (await tools.SendAsync("Performance.getMetrics"))!.Value.GetProperty("metrics").EnumerateArray()
                .ToDictionary(metric => metric.GetProperty("name").GetString()!, metric => metric.GetProperty("value").GetDouble());
            JsonElement heap = (await tools.SendAsync("Runtime.getHeapUsage"))!.Value;
            double scriptMb = heap.GetProperty("usedSize").GetDouble() / 1e6;
            double documentMb = heap.GetProperty("embedderHeapUsedSize").GetDouble() / 1e6;
            int redraws = await tab.Page.EvaluateAsync<int>("redraws");
            output.WriteLine(
                $"Hour {tick / StepsAnHour,2}: script heap {scriptMb:0.00} MB, document heap {documentMb:0.00} MB, "
                + $"{metrics["Nodes"]} nodes, {metrics["JSEventListeners"]} listeners, "
                + $"after {redraws} timed redraws in {clock.Elapsed.TotalSeconds:0} s");
            await Expect(tab.Page.Locator(".tile")).ToHaveCountAsync(Chairs);
        }

        Assert.Empty(tab.Faults);
    }

    private static (SignalLayout Layout, List<Step> Steps) Record()
    {
        using ISessionFeed feed = SimulatedSession.Feed(new Simulator(new SimulationSettings(Scenario.GradualIdh, Seed: 1)));
        List<Step> steps = [];
        List<Output> waiting = [];
        SessionMonitor monitor = null!;
        monitor = new SessionMonitor(feed.Layout, new MonitorSettings(), each =>
        {
            if (each is FeatureRow or SessionEvent)
                waiting.Add(each);
            if (each is not (FeatureRow or SessionEnded))
                return;

            steps.Add(new Step([.. waiting], monitor.Facts, monitor.Alarms));
            waiting.Clear();
        });
        SessionRun.Run(feed, monitor, untilS: null, afterEach: null, CancellationToken.None);
        return (feed.Layout, steps);
    }

    private async Task<Tab> OpenWallAsync(TestGateway gateway, string script = "")
    {
        Tab tab = await chromium.OpenAsync(new() { ViewportSize = new() { Width = 1920, Height = 1080 } });
        await tab.Page.AddInitScriptAsync($"{script};");
        await tab.Page.GotoAsync(gateway.Settings.Listen.AbsoluteUri);
        await tab.Page.Locator("#masthead time").ClickAsync();
        return tab;
    }

    private sealed record Step(Output[] Outputs, SessionFacts Facts, AlarmPanel Alarms);
}

using System.Diagnostics;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using EdgeIdh.Tests.Machines;

namespace EdgeIdh.Tests.Drills;

/// <summary>Kills a gateway at random while a machine sends its hosted chair a low reading every tenth of a second.</summary>
public sealed class MachineKillDrill(ITestOutputHelper output)
{
    [Fact]
    public Task No_acknowledged_reading_is_lost_or_doubled_and_the_red_alarm_comes_back() => RunAsync(kills: 3);

    [Fact(Explicit = true)]
    public Task The_same_through_many_kills() => RunAsync(int.Parse(Environment.GetEnvironmentVariable("DRILL_KILLS") ?? "40", null));

    /// <summary>Like a real sender, it tries each message again until that is accepted.</summary>
    /// <returns>The accepted readings, each told from the others by its pressures.</returns>
    private static async Task<List<string>> FeedAsync(int port, Func<bool> isDone)
    {
        List<string> accepted = [];
        while (!isDone())
        {
            int systolic = 60 + accepted.Count % 29;
            double diastolic = 20 + accepted.Count / 29 / 10.0;
            string cuff = Oru.Cuff(systolic, diastolic, DateTimeOffset.UtcNow);
            while (await TrySendAsync(port, Oru.Message("HD7", DateTimeOffset.UtcNow, cuff, Oru.Fluid(100))) != "AA")
                await Task.Delay(50);
            accepted.Add(FormattableString.Invariant($"{systolic}/{diastolic}"));
            await Task.Delay(100);
        }

        return accepted;
    }

    private static async Task<string?> TrySendAsync(int port, string message)
    {
        try
        {
            using MllpSender sender = await MllpSender.ConnectAsync(port);
            return (await sender.SendAsync(message))?.Split('|')[1];
        }
        catch (SocketException)
        {
            return null;
        }
    }

    private async Task RunAsync(int kills)
    {
        using var folder = new TempFolder();
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        int port = Ports.Free();
        string[] arguments =
        [
            "gateway", "--data", folder.Root, "--listen", $"{web.Http.BaseAddress}", "--mqtt-listen", $"mqtt://127.0.0.1:{Ports.Free()}",
            "--hosted-chair", "u/c", "--machine-listen", $"mllp://127.0.0.1:{port}", "--machine", "HD7=u/c",
        ];
        static bool IsLiveAndRed(JsonNode view) => (bool)view["current"]! && MachineIntakeTests.IsRed(view);

        bool isDone = false;
        Task<List<string>> feeding = FeedAsync(port, () => isDone);
        var random = new Random(1);
        List<double> backAfterS = [];
        for (int kill = 0; kill < kills; kill++)
        {
            var sinceStart = Stopwatch.StartNew();
            using var doomed = new Executable(arguments);
            await web.WaitForAsync(Web.Chair, IsLiveAndRed);
            backAfterS.Add(sinceStart.Elapsed.TotalSeconds);
            await Task.Delay(random.Next(1500));
        }

        using var gateway = new Executable(arguments);
        string session = (string)(await web.WaitForAsync(Web.Chair, IsLiveAndRed))["session"]!;
        isDone = true;
        List<string> accepted = await feeding;
        await web.WaitForAsync("/api/v1/machines", list => (int)list["items"]![0]!["waiting"]! == 0);
        await web.CommandAsync("{'type': 'stop'}");
        await web.WaitForAsync($"{Web.Chair}/sessions/{session}", stored => (bool)stored["complete"]!);

        IEnumerable<string> stored = (await web.ListAsync($"{Web.Chair}/sessions/{session}/events"))
            .Where(each => (string?)each["type"] == "cuff")
            .Select(each => $"{each["systolic_mmhg"]}/{each["diastolic_mmhg"]}");
        Assert.Equal(accepted, stored);
        output.WriteLine(
            $"{kills} kills: all {accepted.Count} acknowledged readings are stored once. "
            + $"The red alarm was back {backAfterS.Median():0.0} s after a start, and {backAfterS.Max():0.0} s at worst.");
    }
}

using System.Net;
using System.Reflection;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;
using EdgeIdh.Tests.Site;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeIdh.Tests.Drills;

/// <summary>Run by tests/drills/soak.sh alone: a simulated week, of three four-hour sessions a day.</summary>
public sealed class SoakDrill(ITestOutputHelper output)
{
    private const int Days = 7, SessionsPerDay = 3;

    [Fact(Explicit = true)]
    public async Task One_chair_and_its_gateway_end_the_week_with_the_memory_and_files_of_its_second_day()
    {
        // As installed: mutual TLS, check-ins, and a screen that shows the chair's signals.
        using var site = new TrialSite();
        TempFolder folder = site.Folder;
        string[] settings = ["--config", $"{site.GatewayPath}/gateway.json", "--data", folder["gateway"]];
        using Web web = site.Browser();
        Outcome token = await Executable.SucceedAsync(["users", "token", "soak", "--role", "nurse", .. settings]);
        web.Http.DefaultRequestHeaders.Authorization = new("Bearer", token.Output.Trim());
        string identity = site.Enrol("u/c");
        using var gateway = new Executable(["gateway", .. settings]);
        using var chair = new Executable(
            [.. site.Chair(identity, folder["chair"], "sim:gradual-idh"), "--speed", "1500"],
            ("EDGEIDH_GATEWAY", site.Address.HttpsUrl()), ("EDGEIDH_UPDATE_CHECK_S", "5"), ("EDGEIDH_AUTO_START", "false"), ("EDGEIDH_DISK_BUDGET_MB", "500"));
        await web.WaitForAsync(Web.Chair);
        await web.FollowAsync("?unit=u&chair=c&waveform=true", (_, _) => { });

        List<(Holding Chair, Holding Gateway)> days = [];
        for (int session = 1; session <= Days * SessionsPerDay; session++)
        {
            string start = $"{{'type': 'start', 'patient_code': 'p{session % 6}'}}";
            await Wait.UntilAsync(async () => (await web.CommandAsync(start)).Status == HttpStatusCode.OK, "a session");
            await Wait.UntilAsync(
                async () => (await web.ListAsync("/api/v1/sessions")).Count(each => (bool)each["complete"]!) == session,
                "its end",
                limitS: 600);
            if (session % SessionsPerDay != 0)
                continue;

            await Wait.UntilAsync(() => Directory.GetFiles(folder["chair/outbox"], "*.outbox").Length == 0, "its receipt");
            days.Add((Holding.Of(chair), Holding.Of(gateway)));
            output.WriteLine($"After day {days.Count}: the chair holds {days[^1].Chair}; the gateway {days[^1].Gateway}.");
        }

        List<JsonNode> sessions = await web.ListAsync("/api/v1/sessions");
        Assert.All(sessions, session => Assert.Equal(4 * 3600, (double)session["duration_s"]!));
        Assert.True(days[^1].Chair.IsLevelWith(days[1].Chair) && days[^1].Gateway.IsLevelWith(days[1].Gateway));

        // The budget is kept by the wall clock, which a session at this speed outruns.
        long KeptBytes() => ((string[])["chair/sessions", "chair/delivered"])
            .SelectMany(path => new DirectoryInfo(folder[path]).GetFiles("*", SearchOption.AllDirectories))
            .Sum(file => file.Length);
        await Wait.UntilAsync(() => KeptBytes() is > 400_000_000 and <= 500_000_000, "the disk budget");
    }

    /// <summary>A chair starts its filters afresh for each patient. These get the whole week, with no reset.</summary>
    [Fact(Explicit = true)]
    public void Every_covariance_is_positive_definite_after_each_session()
    {
        SessionMonitor? monitor = null;
        for (int seed = 1; seed <= Days * SessionsPerDay; seed++)
        {
            using ISessionFeed feed = SimulatedSession.Feed(new Simulator(new SimulationSettings(Scenario.Random, seed)));
            monitor ??= new SessionMonitor(feed.Layout, new MonitorSettings(), _ => { });
            while (feed.TryRead(out SessionInput input))
                monitor.Take(input.Entry is CuffCommand cuff ? SessionInput.Of(cuff with { TimeS = null }) : input);

            SymmetricMatrix feedback = Find<SymmetricMatrix>(monitor);
            Matrix<double>[] covariances =
            [
                Matrix<double>.Build.Dense(13, 13, Find<WaveFilter>(monitor).CovarianceAt),
                Matrix<double>.Build.DenseOfArray(Find<ArteryFilter>(monitor).Covariance),
                Matrix<double>.Build.Dense(FeedbackFilter.States, FeedbackFilter.States, (i, j) => feedback[i, j]),
            ];
            double[] least = [.. covariances.Select(covariance => covariance.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real))];
            output.WriteLine(
                $"After {monitor.TimeS / 3600:0} h the least eigenvalues are: "
                + $"ring {least[0]:0.0e0}, artery {least[1]:0.0e0}, feedback {least[2]:0.0e0}.");
            Assert.All(least, value => Assert.True(value > 0));
        }
    }

    // The filters are private to their methods, and should not be opened up for a drill.
    private static T Find<T>(object root)
    {
        const BindingFlags Fields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var waiting = new Queue<object>([root]);
        while (waiting.Peek() is not T)
        {
            object owner = waiting.Dequeue();
            IEnumerable<object?> parts = owner as object[] ?? owner.GetType().GetFields(Fields).Select(field => field.GetValue(owner));
            foreach (object part in parts.OfType<object>().Where(IsOurs).Where(seen.Add))
                waiting.Enqueue(part);
        }

        return (T)waiting.Peek();

        static bool IsOurs(object part) => part.GetType().Namespace?.StartsWith("EdgeIdh", StringComparison.Ordinal) == true;
    }

    private sealed record Holding(double ResidentMb, double PeakMb, int Files)
    {
        public static Holding Of(Executable process)
        {
            using var running = System.Diagnostics.Process.GetProcessById(process.ProcessId);
            int files = Directory.GetFileSystemEntries($"/proc/{process.ProcessId}/fd").Length;
            return new Holding(running.WorkingSet64 / 1e6, running.PeakWorkingSet64 / 1e6, files);
        }

        // The collector's timing moves the first by a few megabytes, and pooled connections the second.
        public bool IsLevelWith(Holding earlier) => ResidentMb < 1.15 * earlier.ResidentMb && Files <= earlier.Files + 4;

        public override string ToString() => $"{ResidentMb:0.0} MB ({PeakMb:0.0} at most) and {Files} files";
    }
}

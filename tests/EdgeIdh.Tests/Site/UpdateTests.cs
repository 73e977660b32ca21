using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Site.Chairs;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Tests.Site;

/// <summary>The executable as a provisioned chair. Each test restarts it as systemd would, and a release is a script that runs that same executable.</summary>
public sealed class UpdateTests : IAsyncLifetime
{
    private const string Release = "99.0.0";

    private static readonly string Healthy = $"echo released; exec $AROUND_RELEASE {string.Join(' ', Executable.Command.Select(word => $"'{word}'"))} \"$@\"";

    private static readonly TimeSpan FourCheckIns = TimeSpan.FromSeconds(2);

    private readonly TrialSite _site = new();
    private TestGateway _gateway = null!;
    private Web _web = null!;
    private string _identity = null!;

    private string Data => _site.Folder["data"];

    public async ValueTask InitializeAsync()
    {
        _identity = _site.Enrol("u/c");
        _gateway = await _site.StartGatewayAsync();
        _web = await _site.NurseAsync(_gateway);
    }

    public async ValueTask DisposeAsync()
    {
        _web.Dispose();
        await _gateway.DisposeAsync();
        _site.Dispose();
    }

    [Fact]
    public async Task A_chair_takes_a_renewal_at_once_and_an_update_only_after_its_session()
    {
        using (Executable old = Start())
        {
            await _web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);
            Assert.Equal(HttpStatusCode.OK, (await _web.CommandAsync("{'type': 'start'}")).Status);
            _site.Do(site => site.Renew(Identity.Parse("u/c")), daysFromNow: 10);
            _site.Offer(_site.Package(Release, Healthy));
            await HealthAsync(
                health =>
                    (string?)health["update_state"] == "waiting" && (int?)health["certificate_days_left"] == 739
                        && health["session"] is not null);

            Assert.Equal(HttpStatusCode.OK, (await _web.CommandAsync("{'type': 'stop'}")).Status);
            Assert.Equal(0, (await old.WaitAsync()).ExitCode);
        }

        using Executable updated = Start();
        await HealthAsync(health => (string?)health["update_state"] == "updated" && (string?)health["update_version"] == Release);
        Assert.StartsWith("released", updated.OutputSoFar);
        await _web.WaitForAsync("/api/v1/sessions", page => (bool)page["items"]![0]!["complete"]!);

        // The other chairs wait until this one has completed a session on the release.
        string other = _site.Enrol("u/d");
        Assert.False(await IsOfferedAsync(other));
        Assert.Equal(HttpStatusCode.OK, (await _web.CommandAsync("{'type': 'start'}")).Status);
        await Task.Delay(FourCheckIns, TestContext.Current.CancellationToken);
        Assert.False(await IsOfferedAsync(other));
        Assert.Equal(HttpStatusCode.OK, (await _web.CommandAsync("{'type': 'stop'}")).Status);
        await Wait.UntilAsync(() => IsOfferedAsync(other).Result, "the offer to reach the next chair");
    }

    [Fact]
    public async Task A_chair_that_restarts_in_a_session_resumes_it_on_the_proven_release()
    {
        using (Executable first = Start())
        {
            await _web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);
            Assert.Equal(HttpStatusCode.OK, (await _web.CommandAsync("{'type': 'start'}")).Status);
            _site.Offer(_site.Package(Release, "exit 1"));
            await Wait.UntilAsync(() => IsWaiting(first), "the release to be unpacked");
            first.Terminate();
            await first.WaitAsync();
            await _web.WaitForAsync(Web.Chair, view => !(bool)view["online"]!);
        }

        using Executable second = Start();
        await Wait.UntilAsync(() => IsWaiting(second) || second.HasExited, "the chair to run again");
        Assert.False(second.HasExited);
        await _web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);
        Assert.Equal(HttpStatusCode.OK, (await _web.CommandAsync("{'type': 'stop'}")).Status);
    }

    [Theory]
    [InlineData("exit 1", 1)]
    [InlineData("exec sleep 600", 128 + 14)]
    public async Task A_release_that_fails_or_hangs_is_rolled_back(string script, int exitCode)
    {
        _site.Offer(_site.Package(Release, script));
        foreach (int expected in (int[])[0, exitCode, exitCode, exitCode])
        {
            using Executable run = Start(trialS: 1);
            Assert.Equal(expected, (await run.WaitAsync()).ExitCode);
        }

        using Executable back = Start();
        await HealthAsync(health => (string?)health["update_state"] == "rolled_back");
        Assert.Equal(HttpStatusCode.OK, (await _web.CommandAsync("{'type': 'start'}")).Status);
        Assert.Contains("so the chair went back", back.OutputSoFar);
    }

    [Fact]
    public async Task A_package_that_was_changed_on_the_gateway_is_refused_logged_and_shown()
    {
        _site.Offer(_site.Package(Release, Healthy));
        await File.AppendAllTextAsync($"{_site.GatewayPath}/updates/{DebPackage.OwnArchitecture}.deb", "!", TestContext.Current.CancellationToken);
        using Executable chair = Start();
        await HealthAsync(health => (string?)health["update_state"] == "refused");
        Assert.Contains("not the package that was signed", chair.OutputSoFar);
    }

    /// <summary><c>strace</c> kills the chair as it enters the named system call on the named file.</summary>
    [Fact]
    [Trait("kind", "long")]
    public async Task An_update_that_is_killed_at_each_step_leaves_a_chair_that_runs_a_session()
    {
        string[] KillAt(string call, string file) => ["strace", "-f", "-qq", "-o", "/dev/null", "-P", $"{Data}/{file}", "-e", $"inject={call}:signal=KILL"];
        (string Step, string[] AroundChair, string[] AroundRelease, bool RunsRelease)[] kills =
        [
            ("fetching", KillAt("pwrite64", "updates/download.deb"), [], false),
            ("unpacking", KillAt("/^rename", $"updates/{Release}/libtrial.so.new"), [], false),
            ("switching", KillAt("/^rename", "updates/state.json.new"), [], false),
            ("leaving", KillAt("close", "chair.lock"), [], true),
            ("counting the trial's start", KillAt("/^rename", "updates/state.json.new"), [], true),
            ("handing over", KillAt("execve", $"updates/{Release}/edgeidh"), [], true),
            ("keeping the release", [], KillAt("/^rename", "updates/state.json.new"), true),
        ];
        _site.Offer(_site.Package(Release, Healthy));
        foreach ((string step, string[] aroundChair, string[] aroundRelease, bool runsRelease) in kills)
        {
            using (Executable killed = Start(wrapper: aroundChair, more: ("AROUND_RELEASE", string.Join(' ', aroundRelease))))
                Assert.Equal((step, 128 + 9), (step, (await killed.WaitAsync()).ExitCode));

            // On a copy, and with no gateway to check in at, so that the update stays where it was cut.
            string copy = _site.Folder[step];
            TrialSite.Run("cp", "-a", Data, copy);
            using var after =
                new Executable([.. _site.Chair(_identity, copy), "--minutes", "0.2", "--speed", "1000"],
                ("EDGEIDH_GATEWAY", $"https://127.0.0.1:{Ports.Free()}"));
            Outcome outcome = await after.WaitAsync();
            Assert.Equal((step, 0, runsRelease), (step, outcome.ExitCode, outcome.Output.StartsWith("released", StringComparison.Ordinal)));
            Assert.Contains("ended, with", outcome.Output);
        }

        Assert.Equal(kills.Length, (await _web.ListAsync("/api/v1/sessions")).Count);
    }

    [Fact]
    public async Task Only_a_standing_chair_of_this_site_may_check_in()
    {
        using var elsewhere = new TrialSite();
        (string? Identity, string Reason)[] refused =
        [
            (null, "it has no certificate"), (elsewhere.Enrol("u/c"), "not from this site"),
            (_site.Enrol("u/old", daysFromNow: -731), "expired"), (_site.Enrol("u/lost"), "revoked"),
            (_site.Enrol("wall"), "not a chair's"),
        ];
        _site.Revoke("u/lost");
        string Status(string? identity) => TrialSite.Run("curl",
        [
            "-sk", "--noproxy", "*", "-o", "/dev/null", "-w", "%{http_code}", "--resolve", $"{Handshakes.ChairsHost}:{_site.Address.HttpsPort}:127.0.0.1",
            $"https://{Handshakes.ChairsHost}:{_site.Address.HttpsPort}{Shelf.CheckInRoute}",
            .. identity is null ? []
            : new[] { "--cert", $"{identity}/identity.crt", "--key", $"{identity}/identity.key" },
        ]).Output;

        Assert.Equal("200", Status(_identity));
        foreach ((string? identity, string reason) in refused)
        {
            Assert.Equal("401", Status(identity));
            await _gateway.Log.WaitForLogAsync(reason);
        }
    }

    [Fact]
    public async Task A_running_chair_tells_systemd_that_it_is_ready_and_alive()
    {
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(_site.Folder["notify"]));
        using var chair = new Executable(_site.Chair(_identity, Data), ("NOTIFY_SOCKET", _site.Folder["notify"]), ("WATCHDOG_USEC", "1000000"));
        byte[] told = new byte[100];
        foreach (string expected in (string[])["READY=1", "WATCHDOG=1", "WATCHDOG=1", "WATCHDOG=1"])
            Assert.Equal(
                expected,
                Encoding.ASCII.GetString(
                    told, 0,
                    await systemd.ReceiveAsync(told)
                        .WaitAsync(TimeSpan.FromSeconds(90), TestContext.Current.CancellationToken)));
    }

    private static bool IsWaiting(Executable chair) => chair.OutputSoFar.Contains("is verified", StringComparison.Ordinal);

    private async Task<bool> IsOfferedAsync(string identity)
    {
        using var client = new GatewayClient(new Uri(_site.Address.HttpsUrl()), new Credentials(identity), TimeProvider.System);
        CheckIn answer = await client.CheckInAsync(new Version(1, 0, 0), proven: false, CancellationToken.None);
        return answer.Offer is not null;
    }

    private Executable Start(int trialS = 30, string[]? wrapper = null, params (string, string)[] more) => new(
        wrapper ?? [],
        _site.Chair(_identity, Data),
        [("EDGEIDH_GATEWAY", _site.Address.HttpsUrl()), ("EDGEIDH_AUTO_START", "false"),
            ("EDGEIDH_UPDATE__CHECK_S", "0.5"), ("EDGEIDH_UPDATE__TRIAL_S", $"{trialS}"), .. more]);

    private Task<JsonNode> HealthAsync(Func<JsonNode, bool> match) => _web.WaitForAsync(Web.Chair, view => view["health"] is { } health && match(health));
}

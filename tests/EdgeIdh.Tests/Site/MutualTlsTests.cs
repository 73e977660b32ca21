using System.Diagnostics;
using System.Text.Json.Nodes;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Tests.Site;

/// <summary>Each rule on the embedded broker, and on Mosquitto with the files that <c>provision</c> wrote. The clients are Mosquitto's own.</summary>
public sealed class MutualTlsTests : IAsyncDisposable
{
    private const string Online = """{"online": true}""";

    private readonly TrialSite _site = new();
    private readonly List<Process> _started = [];
    private TestGateway? _gateway;
    private LogLines _log = new();

    public async ValueTask DisposeAsync()
    {
        await (_gateway?.DisposeAsync() ?? ValueTask.CompletedTask);
        foreach (Process process in _started)
        {
            process.Kill();
            await process.WaitForExitAsync();
            process.Dispose();
        }

        _site.Dispose();
    }

    [Theory]
    [InlineData(false, "it has no certificate", "u/expired expired", "u/revoked was revoked", "not from this site")]
    [InlineData(true, "did not return a certificate", "verify failed", "verify failed", "verify failed")]
    public async Task No_certificate_and_an_expired_revoked_or_foreign_one_are_refused_and_logged(
        bool mosquitto, string none, string expired, string revoked, string foreign)
    {
        using var elsewhere = new TrialSite();
        (string Chair, string? Identity, string Logged)[] strangers =
        [
            ("u/c", null, none), ("u/expired", _site.Enrol("u/expired", daysFromNow: -731), expired),
            ("u/revoked", _site.Enrol("u/revoked"), revoked), ("u/c", elsewhere.Enrol("u/c"), foreign),
        ];
        (string good, string dashboard) = (_site.Enrol("u/c"), _site.Enrol("wall"));
        _site.Revoke("u/revoked");
        await StartBrokerAsync(mosquitto);

        foreach ((string chair, string? identity, string logged) in strangers)
        {
            _log.Lines.Clear();
            Assert.NotEqual(0, Publish(identity, $"{chair}/status").ExitCode);
            await _log.WaitForLogAsync(logged);
        }

        Assert.Equal(new Outcome(0, "", ""), Publish(good, "u/c/status"));
        Assert.Equal("u/c/status", FirstRetained(dashboard, "u/expired/status", "u/revoked/status", "u/c/status"));
    }

    [Theory]
    [InlineData(false, "may not write it")]
    [InlineData(true, "Denied PUBLISH")]
    public async Task A_chair_has_only_its_own_topics_and_a_dashboard_only_reads(bool mosquitto, string logged)
    {
        (string chair, string neighbour, string dashboard) = (_site.Enrol("u/c"), _site.Enrol("u/cc"), _site.Enrol("wall"));
        await StartBrokerAsync(mosquitto);

        (string Who, string Topic)[] forbidden =
            [(chair, "u/cc/status"), (chair, "u/cc/commands"), (chair, "u/c/commands"), (chair, "u/c/receipts"),
            (dashboard, "u/c/commands"), (dashboard, "u/c/alarms")];
        foreach ((string who, string topic) in forbidden)
        {
            _log.Lines.Clear();
            Assert.Contains("Not authorized", Publish(who, topic).Error);
            await _log.WaitForLogAsync(logged);
        }

        Publish(chair, "u/c/status");
        Assert.Equal("u/c/status", FirstRetained(dashboard, [.. forbidden.Select(each => each.Topic).Distinct(), "u/c/status"]));

        Publish(neighbour, "u/cc/status");
        Assert.Equal("u/cc/status", FirstRetained(dashboard, "u/cc/status"));
        Assert.Equal("u/c/status", FirstRetained(chair, "u/cc/status", "u/+/status", "u/c/status"));
        if (!mosquitto)
            await _log.WaitForLogAsync("a subscription to edgeidh/v1/u/cc/status from 127.0.0.1: u/c may not read it");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_model_alone_reads_what_a_study_hides_and_it_writes_only_scores(bool mosquitto)
    {
        const string Research = "edgeidh-research/v1/u/c";
        string chair = _site.Enrol("u/c");
        string neighbour = _site.Enrol("u/d");
        string model = _site.Enrol("model.mine");
        string dashboard = _site.Enrol("wall");
        await StartBrokerAsync(mosquitto);
        string Send(string who, string topic) => Run("mosquitto_pub", who, "-t", topic, "-m", "sent", "-q", "1").Error;

        LogLines atChair = await ListenAsync(chair, "u/c", "-t", $"{Research}/scores");
        LogLines atDashboard = await ListenAsync(dashboard, "u/c", "-t", "#");
        Assert.Contains("Not authorized", Send(model, "edgeidh/v1/u/c/commands"));
        Assert.Contains("Not authorized", Send(model, $"{Research}/unblinded"));
        Assert.Equal("", Send(model, $"{Research}/scores"));
        await atChair.WaitForLogAsync("scores sent");

        LogLines atModel = await ListenAsync(model, "u/c", "-t", "edgeidh-research/v1/+/+/unblinded");
        Send(_site.GatewayPath, "edgeidh/v1/u/c/commands");
        Assert.Equal("", Send(neighbour, "edgeidh-research/v1/u/d/unblinded"));
        Send(_site.GatewayPath, "edgeidh/v1/u/c/receipts");
        await atModel.WaitForLogAsync("unblinded sent");
        await atDashboard.WaitForLogAsync("receipts sent");
        Assert.DoesNotContain(atModel.Lines, line => line.Contains("commands", StringComparison.Ordinal));
        Assert.DoesNotContain(atDashboard.Lines, line => line.Contains("research", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task No_client_can_throw_a_chair_off_by_its_id_or_speak_for_it_in_a_will(bool mosquitto)
    {
        (string chair, string other) = (_site.Enrol("u/c"), _site.Enrol("u/d"));
        await StartBrokerAsync(mosquitto);
        LogLines heard = await ListenAsync(chair, "u/c", "-i", "edgeidh.u.c");

        await ListenAsync(
            other, "u/d", "-i", "edgeidh.u.c", "--will-topic", "edgeidh/v1/u/c/status", "--will-payload",
            """{"online": false}""", "--will-retain");
        _started[^1].Kill();
        await _started[^1].WaitForExitAsync(TestContext.Current.CancellationToken);
        await (mosquitto ? _log.WaitForLogAsync("chair.u.d closed its connection") : _log.WaitForLogAsync("u/d may not write it"));

        Run("mosquitto_pub", _site.GatewayPath, "-t", "edgeidh/v1/u/c/commands", "-m", "last", "-q", "1");
        await heard.WaitForLogAsync("commands last");
        Assert.Single(heard.Lines, line => line.Contains("received CONNACK", StringComparison.Ordinal));
        Assert.DoesNotContain(heard.Lines, line => line.Contains("false", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_embedded_broker_drops_a_chair_that_is_revoked_while_connected()
    {
        string chair = _site.Enrol("u/c");
        await StartBrokerAsync(mosquitto: false);
        LogLines heard = await ListenAsync(chair, "u/c");

        _site.Revoke("u/c");
        await _log.WaitForLogAsync("u/c was revoked");
        await Wait.UntilAsync(() => _started[^1].HasExited, "the client to be dropped, and refused when it returns");
        Assert.Single(heard.Lines, line => line.Contains("received CONNACK (0)", StringComparison.Ordinal));
    }

    /// <summary>The gateway lives 400 days ahead of this machine's clock, so to the chair its certificate is not yet valid.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_chair_whose_clock_is_far_behind_says_so_alarms_and_gets_on_the_network(bool mosquitto)
    {
        const int AheadDays = 400;
        _site.Do(site => site.Renew(Identity.Gateway), AheadDays);

        // Mosquitto goes by this machine's clock, so only the embedded broker can be shown a chair's certificate from the future too.
        string identity = _site.Enrol("u/c", mosquitto ? 0 : AheadDays);
        if (mosquitto)
        {
            File.Copy($"{_site.GatewayPath}/identity.crt", _site.Folder["future.crt"]);
            string conf = $"{_site.GatewayPath}/mosquitto.conf";
            string present = $"{_site.GatewayPath}/identity.crt", future = _site.Folder["future.crt"];
            File.WriteAllText(conf, File.ReadAllText(conf).Replace(present, future, StringComparison.Ordinal));
            _site.Do(site => site.Renew(Identity.Gateway));
            await StartBrokerAsync(mosquitto: true);
        }

        _gateway = await _site.StartGatewayAsync(mosquitto, new ShiftedTime(TimeSpan.FromDays(AheadDays)));
        using var chair = new Executable([.. _site.Chair(identity, _site.Folder["data"])]);
        using Web web = await _site.NurseAsync(_gateway);
        await web.WaitForAsync(Web.Chair, view => view["health"]?["clock_error_s"] is not null);
        await web.CommandAsync("{'type': 'cuff', 'systolic_mmhg': 76}");
        JsonNode health = (await web.WaitForAsync(Web.Chair, view => (string?)view["sounding"] == "high"))["health"]!;
        Assert.InRange((double)health["clock_error_s"]! / 86_400, -AheadDays - 0.01, -AheadDays + 0.01);
        Assert.Equal(mosquitto ? 329 : 729, (int)health["certificate_days_left"]!);

        await Wait.UntilAsync(() => chair.OutputSoFar.Contains("clock is wrong: it is behind the gateway's", StringComparison.Ordinal), "the chair to say so");
        Assert.Equal(!mosquitto, chair.OutputSoFar.Contains("before its certificate was made", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Doctor_warns_of_expiry_and_says_why_a_broker_is_not_used()
    {
        using var elsewhere = new TrialSite();
        await StartBrokerAsync(mosquitto: false);
        async Task<string> DoctorAsync(string identity)
        {
            using var doctor = new Executable(
                ["doctor", "--identity", identity, "--broker", _site.Address.BrokerUrl(), "--data", _site.Folder["data"]],
                ("EDGEIDH_UNIT", "u"), ("EDGEIDH_CHAIR", "c"));
            return (await doctor.WaitAsync()).Output;
        }

        string ageing = _site.Enrol("u/c", daysFromNow: -710);
        Assert.Matches(@"WARN +certificate .*provision renew u/c.*\nPASS +broker", await DoctorAsync(ageing));
        _site.Revoke("u/c");
        Assert.Matches("FAIL +broker .*u/c was revoked", await DoctorAsync(ageing));
        Assert.Matches("FAIL +broker .*not from this site", await DoctorAsync(elsewhere.Enrol("u/c")));
        Assert.Matches("FAIL +certificate .*identity of u/d", await DoctorAsync(_site.Enrol("u/d")));
    }

    [Fact]
    public async Task Mosquitto_keeps_a_chairs_checkpoint_through_a_power_cut()
    {
        string chair = _site.Enrol("u/c");
        await StartBrokerAsync(mosquitto: true);
        Publish(chair, "u/c/checkpoint");

        // This signal stands in for the half minute after which it saves by itself.
        Process first = _started.Single();
        TrialSite.Run("sh", "-c", $"kill -USR1 {first.Id}");
        await Wait.UntilAsync(() => File.Exists($"{_site.Path}/mosquitto/mosquitto.db"), "Mosquitto to save");
        first.Kill();
        await first.WaitForExitAsync(TestContext.Current.CancellationToken);
        await StartBrokerAsync(mosquitto: true);

        Assert.Equal("u/c/checkpoint", FirstRetained(chair, "u/c/checkpoint"));
    }

    private async Task StartBrokerAsync(bool mosquitto)
    {
        if (mosquitto)
            await (_log = Start("/usr/sbin/mosquitto", "-v", "-c", $"{_site.GatewayPath}/mosquitto.conf")).WaitForLogAsync(" running");
        else
            _log = (_gateway = await _site.StartGatewayAsync()).Log;
    }

    private LogLines Start(string program, params string[] arguments)
    {
        var log = new LogLines();
        var start = new ProcessStartInfo("stdbuf", ["-oL", program, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Process process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => log.Lines.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => log.Lines.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        _started.Add(process);
        return log;
    }

    private async Task<LogLines> ListenAsync(string identity, string chair, params string[] more)
    {
        LogLines heard = Start("mosquitto_sub", [.. As(identity), "-d", "-v", "-t", $"edgeidh/v1/{chair}/#", .. more]);
        await heard.WaitForLogAsync("received SUBACK");
        return heard;
    }

    private string[] As(string? identity) =>
    [
        "-h", "127.0.0.1", "-p", $"{_site.Address.MqttPort}", "-V", "5", "--cafile", $"{_site.Path}/authority.crt",
        .. identity is null ? [] : new[] { "--cert", $"{identity}/identity.crt", "--key", $"{identity}/identity.key" },
    ];

    private Outcome Run(string program, string? identity, params string[] arguments) =>
        TrialSite.Run("timeout", ["60", program, .. As(identity), .. arguments]);

    private Outcome Publish(string? identity, string topic) => Run("mosquitto_pub", identity, "-t", $"edgeidh/v1/{topic}", "-m", Online, "-q", "1", "-r");

    /// <summary>Retained messages come in the order of the filters, so the last one's shows that the others have none to give.</summary>
    private string FirstRetained(string identity, params string[] filters) =>
        Run("mosquitto_sub", identity, ["-C", "1", "-F", "%t", .. filters.SelectMany(filter => new[] { "-t", $"edgeidh/v1/{filter}" })])
            .Output.Trim().Replace("edgeidh/v1/", "", StringComparison.Ordinal);
}

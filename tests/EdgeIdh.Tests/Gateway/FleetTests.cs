using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site.Identities;
using EdgeIdh.Tests.Machines;
using EdgeIdh.Tests.Site;

namespace EdgeIdh.Tests.Gateway;

/// <summary>What a technician is told to see to, of chairs that a plain MQTT client plays.</summary>
public sealed class FleetTests : IAsyncLifetime
{
    private readonly SkippingClock _time = new();
    private readonly TrialSite _site = new();
    private TestGateway _gateway = null!;
    private Dashboard _chair = null!;
    private int _beats;

    public async ValueTask InitializeAsync()
    {
        _gateway = await TestGateway.StartAsync(
            change: usual => usual with { HasNetworkTime = () => true }, time: _time);
        _chair = await Dashboard.ConnectAsync(_gateway.Broker.Port);
    }

    public async ValueTask DisposeAsync()
    {
        _chair.Dispose();
        await _gateway.DisposeAsync();
        _site.Dispose();
    }

    [Fact]
    public async Task A_chair_that_is_offline_in_a_session_is_counted_and_what_it_last_said_is_not()
    {
        Assert.Equal(["It is hot enough to slow down."], await ConcernsAfterAsync("'session': 's', 'temperature_c': 85"));

        _time.Skip(20);

        JsonNode fleet = await _gateway.Web.WaitForAsync("/api/v1/fleet");
        Assert.StartsWith("It is offline in a session", Assert.Single(ConcernsOf(fleet["devices"]![0]!)));
        Assert.Equal(1, (int)fleet["to_see_to"]!);
        Assert.Empty(await ConcernsAfterAsync("'session': 's', 'temperature_c': 50"));
    }

    [Theory]
    [InlineData("'update_state': 'downloading', 'update_percent': 100", 3, "has been stuck at 100% for 3 min")]
    [InlineData("'update_state': 'waiting'", 31, "has not started")]
    [InlineData("'update_state': 'trial'", 31, "has been on trial for 31 min")]
    public async Task An_update_that_stands_still_is_a_concern_until_it_moves(string update, int minutes, string says)
    {
        string health = $"'session': null, 'update_version': '9.0.0', {update}";
        Assert.Empty(await ConcernsAfterAsync(health));

        _time.Skip(minutes * 60);

        Assert.Contains(says, Assert.Single(await ConcernsAfterAsync(health)));
        Assert.Empty(await ConcernsAfterAsync("'update_version': '9.0.0', 'update_state': 'updated'"));
    }

    [Fact]
    public async Task An_update_that_waits_for_a_session_to_end_is_no_concern()
    {
        const string Waiting = "'session': 's', 'update_version': '9.0.0', 'update_state': 'waiting'";
        await ConcernsAfterAsync(Waiting);

        _time.Skip(4 * 3600);

        Assert.Empty(await ConcernsAfterAsync(Waiting));
    }

    [Fact]
    public async Task A_loss_is_shown_for_a_day_and_one_from_long_ago_is_not_shown()
    {
        Assert.Empty(await ConcernsAfterAsync("'dropped_messages': 0, 'removed_undelivered_sessions': 7"));

        const string Losses = "'dropped_messages': 2, 'removed_undelivered_sessions': 8";
        Assert.Equal(2, (await ConcernsAfterAsync(Losses)).Length);

        _time.Skip(25 * 3600);
        Assert.Empty(await ConcernsAfterAsync(Losses));
    }

    [Fact]
    public async Task A_certificate_goes_on_running_out_while_its_chair_is_off()
    {
        string expires = $"{_time.GetUtcNow().AddDays(40.5):O}";
        Assert.Empty(await ConcernsAfterAsync($"'certificate_expires': '{expires}', 'certificate_days_left': 40"));

        _time.Skip(20 * 86_400);

        JsonNode device = (await _gateway.Web.WaitForAsync("/api/v1/fleet"))["devices"]![0]!;
        Assert.Contains(ConcernsOf(device), text => text.Contains("expires in 20 days", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_site_tells_of_a_revoked_chair_and_of_one_that_never_connected()
    {
        await ConcernsAfterAsync("'session': null");
        await _chair.SayAsync("info", "{'session': null}");
        await _gateway.Web.WaitForAsync(Web.Chair, view => view["info"] is not null);
        foreach (string chair in (string[])["u/c", "u/never", "u/gone"])
            _site.Enrol(chair);
        _site.Revoke("u/gone");
        _site.Revoke("u/c");
        _gateway.Settings = _gateway.Settings with { Credentials = new Credentials(_site.GatewayPath) };
        await _gateway.RestartAsync();
        using (var book = await _gateway.BookAsync())
            _gateway.Web.Http.DefaultRequestHeaders.Authorization = new("Bearer", book.AddToken("t", default));

        JsonNode fleet = await _gateway.Web.WaitForAsync("/api/v1/fleet", all => (bool)all["devices"]![0]!["known"]!);

        JsonNode[] devices = [.. fleet["devices"]!.AsArray()!];
        Assert.Equal(["c", "never"], devices.Select(device => (string?)device["chair"]));
        Assert.NotNull(devices[0]["revoked"]);
        Assert.StartsWith("Its certificate was revoked", Assert.Single(ConcernsOf(devices[0])));
        Assert.StartsWith("It was provisioned, but is not connected", Assert.Single(ConcernsOf(devices[1])));
        Assert.Equal(2, (int)fleet["to_see_to"]!);
    }

    [Fact]
    public async Task A_machine_is_counted_while_it_has_no_chair_and_for_a_while_after_a_message_is_refused()
    {
        int port = Ports.Free();
        var machines = new MachineSettings { Listen = new Uri($"mllp://127.0.0.1:{port}") };
        _gateway.Settings = _gateway.Settings with { Machines = machines };
        await _gateway.RestartAsync();
        using MllpSender machine = await MllpSender.ConnectAsync(port);

        await machine.SendAsync(Oru.Message("HD7", _time.GetUtcNow(), Oru.Cuff(120, 70)));
        await machine.SendAsync("This is no HL7.");

        JsonNode fleet = await _gateway.Web.WaitForAsync("/api/v1/fleet?unit=u");
        Assert.Equal(["It has no chair, so it raises no alarm."], ConcernsOf(fleet["machines"]![0]!));
        Assert.Contains(fleet["gateway"]!.AsArray(), fact => (string?)fact!["subject"] == "Machines' port");
        Assert.Equal(2, (int)fleet["to_see_to"]!);

        await _gateway.Web.SendAsync(HttpMethod.Delete, "/api/v1/machines/assignment?source=HD7");
        _time.Skip(16 * 60);
        Assert.Equal(0, (int)(await _gateway.Web.WaitForAsync("/api/v1/fleet"))["to_see_to"]!);
    }

    private static string[] ConcernsOf(JsonNode device) =>
        [.. device["concerns"]!.AsArray().Select(concern => (string)concern!)];

    private async Task<string[]> ConcernsAfterAsync(string members)
    {
        int beat = ++_beats;
        await _chair.SayAsync("health", $"{{'backlog': {beat}, {members}}}");
        await _gateway.Web.WaitForAsync(Web.Chair, view => (int?)view["health"]?["backlog"] == beat);
        return ConcernsOf((await _gateway.Web.WaitForAsync("/api/v1/fleet"))["devices"]![0]!);
    }
}

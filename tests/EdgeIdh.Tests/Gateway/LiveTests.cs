using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Messaging;
using MQTTnet.Protocol;

namespace EdgeIdh.Tests.Gateway;

/// <summary>A gateway, and a plain MQTT client that plays its chair.</summary>
public sealed class LiveTests
{
    private const string Info = "{'session': 's', 'speed': 1}";
    private const string Low = "{'session': 's', 'time_s': 9, "
        + "'active': [{'alarm': 'low_pressure', 'priority': 'high', 'state': 'raised', 'reason': 'r'}]}";

    private readonly SkippingClock _time = new();

    [Fact]
    public async Task A_chair_that_goes_silent_in_a_session_raises_chair_offline_even_across_a_restart_of_the_gateway()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        using (Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port), idle = await Dashboard.ConnectAsync(gateway.Broker.Port, "u/idle"))
        {
            await idle.SayAsync("info", "{'session': null}");
            await chair.SayAsync("info", Info);
            Assert.Empty(Alarms(await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["online"]!)));
        }

        await gateway.RestartAsync();
        Assert.Null((await gateway.Web.WaitForAsync(Web.Chair))["heard_s_ago"]);
        _time.Skip(15);
        JsonNode lost = await gateway.Web.WaitForAsync(Web.Chair, view => Alarms(view).Contains("chair_offline raised"));
        Assert.Equal("medium", (string?)lost["sounding"]);
        Assert.Empty(Alarms(await gateway.Web.WaitForAsync("/api/v1/units/u/chairs/idle")));

        Assert.Equal(HttpStatusCode.Conflict, (await gateway.Web.CommandAsync("{'type': 'cuff', 'systolic_mmhg': 120}")).Status);
        Assert.Equal(HttpStatusCode.OK, (await gateway.Web.CommandAsync("{'type': 'acknowledge', 'by': 'bay 1'}")).Status);
        using Dashboard back = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await back.WaitForAsync("gateway_alarms", panel => (string?)panel["active"]![0]!["state"] == "acknowledged");
        await back.SayAsync("info", Info);

        JsonNode log = await gateway.Web.WaitForAsync("/api/v1/alarms", page => page["items"]!.AsArray().Count == 3);
        Assert.Equal(["cleared ", "acknowledged bay 1", "raised "], log["items"]!.AsArray().Select(entry => $"{entry!["state"]} {entry["by"]}"));
    }

    [Fact]
    public async Task A_retained_value_is_shown_but_never_as_fresh_and_the_chair_is_asked_for_its_state()
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        using Dashboard chair = await Dashboard.ConnectAsync(broker);
        foreach ((string topic, string json) in ((string, string)[])[("status", "{'online': true}"), ("info", Info), ("alarms", Low)])
            await chair.SayAsync(topic, json, retain: true);

        await using TestGateway gateway = await TestGateway.StartAsync(change: settings => settings with { Brokers = [BrokerAddress.Parse(broker.Url)] });

        JsonNode view = await gateway.Web.WaitForAsync(Web.Chair, view => Alarms(view).Contains("low_pressure raised"));
        await chair.WaitForAsync("commands", command => (string?)command["type"] == "resend_state");
        Assert.Equal((false, null, null), ((bool)view["online"]!, view["heard_s_ago"], view["time_s"]));
        Assert.Empty(chair.On("receipts"));
    }

    [Fact]
    public async Task A_backlog_is_stored_but_never_passes_for_the_present_and_a_missed_change_is_asked_for()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await chair.SayAsync("info", Info);
        await chair.SayAsync("alarms", "{'revision': 1, 'active': []}");
        await chair.WaitForAsync("commands");

        await chair.SayAsync("health", "{'session': 's', 'time_s': 3600, 'alarms_revision': 2}");
        await chair.SayAsync("features", "{'session': 's', 'seq': 1, 'time_s': 5}");
        await chair.SayAsync("features", "{\n'session': 'old', 'seq': 1, 'time_s': 9000}");
        await chair.WaitForAsync("receipts", receipt => (string?)receipt["session"] == "old" && (int)receipt["seq"]! == 1);
        _time.Skip(5);
        await Wait.UntilAsync(() => chair.On("commands").Count > 1, "a second request for its state");

        JsonNode view = await gateway.Web.WaitForAsync(Web.Chair);
        Assert.Equal(5, (int)view["features"]!["time_s"]!);
        Assert.InRange((double)view["features_age_s"]!, 3600, 3700);
    }

    [Fact]
    public async Task Two_chairs_with_one_id_are_noticed_and_a_restart_or_a_late_will_is_not_taken_for_that()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await chair.SayAsync("status", "{'online': true, 'connection': '1', 'instance': 'a'}");
        await chair.SayAsync("status", "{'online': true, 'connection': '2', 'instance': 'b'}");
        await chair.SayAsync("status", "{'online': false, 'connection': '1', 'instance': 'a'}");
        await chair.WaitForAsync("receipts");
        JsonNode restarted = await gateway.Web.WaitForAsync(Web.Chair);
        Assert.Equal((true, 0), ((bool)restarted["online"]!, Alarms(restarted).Length));

        await chair.SayAsync("status", "{'online': true, 'connection': '3', 'instance': 'a'}");

        await gateway.Web.WaitForAsync(Web.Chair, view => Alarms(view).Contains("duplicate_id raised"));
    }

    [Fact]
    public async Task A_database_that_is_down_holds_back_receipts_and_never_a_live_alarm()
    {
        using Postgres server = await new Postgres().StartAsync();
        await using TestGateway gateway = await TestGateway.StartAsync(change: settings => settings with { Database = server.NewDatabase() }, time: _time);
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        var stream = await gateway.Web.FollowAsync();
        await chair.SayAsync("features", "{'session': 's', 'seq': 1}");
        await chair.WaitForAsync("receipts", receipt => (int)receipt["seq"]! == 1);

        server.Kill();
        await chair.SayAsync("features", "{'session': 's', 'seq': 2}");
        await chair.SayAsync("alarms", Low);
        await Wait.UntilAsync(() => stream.Any(each => (string?)each.Data["sounding"] == "high"), "the alarm");
        await Wait.UntilAsync(async () => await gateway.Web.GetAsync("/healthz") is null, "the failure to show");
        _time.Skip(5);
        Assert.Equal(1, (int)(await chair.WaitForAsync("receipts", receipt => !(bool)receipt["storing"]!))["seq"]!);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await gateway.Web.SendAsync(HttpMethod.Get, "/api/v1/sessions")).Status);

        await server.StartAsync();
        await gateway.Web.WaitForAsync("/healthz");
        await chair.SayAsync("features", "{'session': 's', 'seq': 2}");
        await chair.WaitForAsync("receipts", receipt => (int)receipt["seq"]! == 2);
    }

    [Fact]
    public async Task Gateways_that_share_a_broker_and_a_database_each_serve_their_own_units()
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        await using TestGateway first = await TestGateway.StartAsync(
            postgres: true, settings => settings with { Brokers = [BrokerAddress.Parse(broker.Url)], Units = ["u"] });
        await using TestGateway second = await TestGateway.StartAsync(change: settings => settings with
        {
            Brokers = first.Settings.Brokers,
            Database = first.Settings.Database,
            Units = ["v"],
        });
        foreach (string id in (string[])["u/c", "v/c"])
        {
            using Dashboard chair = await Dashboard.ConnectAsync(broker.Port, id);
            await Task.WhenAll(first.Web.WaitForAsync("/healthz"), second.Web.WaitForAsync("/healthz"));
            await chair.SayAsync("features", "{'session': 's', 'seq': 1}");
            await chair.WaitForAsync("receipts", receipt => (int)receipt["seq"]! == 1);
        }

        Assert.Equal("v", (string?)Assert.Single(await second.Web.ListAsync("/api/v1/units"))["unit"]);
        Assert.Equal("u", (string?)Assert.Single(await first.Web.ListAsync("/api/v1/units"))["unit"]);
        Assert.Equal(2, (await first.Web.ListAsync("/api/v1/sessions")).Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Bad_messages_are_refused_counted_and_logged_sparingly_while_other_chairs_go_on(bool outside)
    {
        using Mosquitto broker = outside ? await new Mosquitto().StartAsync() : new Mosquitto();
        BrokerAddress[] brokers = outside ? [BrokerAddress.Parse(broker.Url)] : [];
        await using TestGateway gateway =
            await TestGateway.StartAsync(change: usual => usual with { Brokers = brokers });
        using Dashboard bad = await Dashboard.ConnectAsync(gateway.Broker.Port, "u/bad"), good = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await gateway.Web.WaitForAsync("/healthz");
        string[] malformed =
        [
            "text",
            "[1]",
            "{'seq': 1}",
            "{'session': 's', 'seq': 0}",
            "{'session': 's', 'seq': 1.5}",
            "{'session': 'a/b', 'seq': 1}",
            "{'session': 's', 'seq': 1, 'time': 'x'}",
            "{'x\\nforged': 1, 'x\\nforged': 2}",
            "{'session': '\\ud800', 'seq': 1}",
            $"{{'session': 's', 'seq': 1, 'x': {new string('[', 16)}{new string(']', 16)}}}",
        ];
        foreach (string json in malformed.Reverse().Skip(2).Concat(malformed.TakeLast(2)))
            await bad.SayAsync("features", json);
        await bad.PublishAsync("edgeidh/v1/u/bad/features", [.. "{\"session\":\"s\",\"seq\":1,\"x\":\""u8, 0xFF, .. "\"}"u8]);
        await bad.SayAsync("features", $"{{'session': 's', 'seq': 1, 'x': '{new string('x', 70_000)}'}}");
        foreach (string topic in (string[])["edgeidh/v2/u/bad/features", "edgeidh/v1/u/b/a/d/features", "edgeidh/v1/u/b d/features"])
            await bad.PublishAsync(topic, "{}"u8.ToArray());

        async Task<double> RefusedAsync(string reason) => await gateway.Web.MetricAsync($"edgeidh_messages_refused_total{{reason=\"{reason}\"}}");
        await Wait.UntilAsync(
            async () =>
            {
                for (int i = 0; i < 500; i++)
                    await bad.PublishAsync("edgeidh/v1/u/flood/health", "{}"u8.ToArray(), quality: MqttQualityOfServiceLevel.AtMostOnce);
                return await RefusedAsync("flood") > 0;
            },
            "the flood to be refused");
        await good.SayAsync("features", "{'session': 's', 'seq': 1}");
        await good.WaitForAsync("receipts", receipt => (int)receipt["seq"]! == 1);

        double[] counts = await Task.WhenAll(((string[])["malformed", "too_large", "unknown_version", "bad_id"]).Select(RefusedAsync));
        Assert.Equal([11, 1, 1, 2], counts);
        Assert.Equal("c", (string?)Assert.Single(await gateway.Web.ListAsync("/api/v1/sessions"))["chair"]);
        Assert.InRange(gateway.Log.Lines.Count(line => line.EndsWith("as malformed.", StringComparison.Ordinal)), 1, 2);
        Assert.Contains(gateway.Log.Lines, line => line.Contains("x?forged", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_command_is_sent_again_until_it_is_answered_and_another_site_can_send_none()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await chair.SayAsync("info", Info);
        await gateway.Web.WaitForAsync(Web.Chair);

        Task<(HttpStatusCode Status, JsonNode? Body)> asked = gateway.Web.CommandAsync("{'id': 'a', 'type': 'stop'}");
        static bool IsOurs(JsonNode command) => (string?)command["id"] == "a" && command["expires"] is not null;
        await Wait.UntilAsync(() => chair.On("commands").Count(IsOurs) > 1, "the command to come twice");
        await chair.SayAsync("replies", "{'id': 'a', 'ok': false, 'error': 'No.'}");

        Assert.Equal((HttpStatusCode.Conflict, "No."), ((await asked).Status, (string?)(await asked).Body!["error"]));
        (string, string) otherOrigin = ("Origin", "http://other.example");
        var fromElsewhere = await gateway.Web.SendAsync(HttpMethod.Post, $"{Web.Chair}/commands", "{}", otherOrigin);
        Assert.Equal(HttpStatusCode.Forbidden, fromElsewhere.Status);
        Assert.Equal(HttpStatusCode.BadRequest, (await gateway.Web.SendAsync(HttpMethod.Get, Web.Chair, null, ("Host", "other.example"))).Status);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, (await gateway.Web.CommandAsync(new StringBuilder().Append(' ', 70_000).ToString())).Status);
    }

    private static string[] Alarms(JsonNode view) => [.. view["alarms"]!.AsArray().Select(alarm => $"{alarm!["alarm"]} {alarm["state"]}")];
}

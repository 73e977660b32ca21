using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Messaging;

namespace EdgeIdh.Tests.Gateway;

/// <summary>What the gateway shows and does for a chair that is not there, which a plain MQTT client plays.</summary>
public sealed class AbsentChairTests
{
    private readonly SkippingClock _time = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_dead_chairs_red_alarm_and_its_readings_age_outlast_a_restart_of_the_gateway(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres, time: _time);
        await DieInAlarmAsync(gateway);

        await gateway.StopAsync();
        _time.Skip(360);
        await gateway.RestartAsync();

        JsonNode view = await gateway.Web.WaitForAsync(Web.Chair, view => Alarms(view).Contains("low_pressure raised"));
        Assert.Equal("high", (string?)view["sounding"]);
        Assert.InRange((double)view["time_s"]!, 600 + 360, 600 + 360 + 60);
        Assert.False((bool)view["current"]!);
        JsonNode alike = await gateway.Web.WaitForAsync("/api/v1/units/u/patient/alike?code=r-1");
        Assert.Equal("R1", (string?)Assert.Single(alike["items"]!.AsArray()));
    }

    [Fact]
    public async Task A_chair_that_returns_is_not_current_until_it_has_said_all_again_and_a_backlog_never_looks_fresh()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        await DieInAlarmAsync(gateway);
        _time.Skip(360);
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);

        await chair.SayAsync("status", "{'online': true, 'instance': 'a'}");
        await chair.SayAsync("alarms", Low("a", sinceS: 590, timeS: 700));
        await chair.SayAsync("features", "{'session': 's', 'seq': 2, 'time_s': 705}");
        JsonNode view = await gateway.Web.WaitForAsync(Web.Chair, view => view["features"] is not null);
        Assert.True((bool)view["online"]!);
        Assert.False((bool)view["current"]!);
        Assert.InRange((double)view["features_age_s"]!, 255, 320);

        await SayStateAsync(chair, "a", sinceS: 590);
        await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["current"]!);
    }

    [Fact]
    public async Task A_dead_chair_is_acknowledged_corrected_and_ended_by_name_and_learns_of_it_after_both_restart()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        await DieInAlarmAsync(gateway);
        const string Stop = "{'id': 'x', 'type': 'stop', 'session': 's', 'by': 'ann'}";

        await AssertAnswerAsync(gateway, HttpStatusCode.Conflict, "{'type': 'stop', 'session': 'another'}");
        await AssertAnswerAsync(
            gateway, HttpStatusCode.OK, "{'type': 'acknowledge', 'alarm': 'low_pressure', 'by': 'bo'}");
        await gateway.Web.SendAsync(HttpMethod.Put, $"{Web.Chair}/sessions/s/patient", """{"patient_code": "R2"}""");
        JsonNode seen = await gateway.Web.WaitForAsync(Web.Chair);
        Assert.Contains("low_pressure acknowledged", Alarms(seen));
        Assert.Equal("R2", (string?)seen["info"]!["patient_code"]);

        await AssertAnswerAsync(gateway, HttpStatusCode.OK, Stop);
        await AssertAnswerAsync(gateway, HttpStatusCode.OK, Stop);
        await gateway.RestartAsync();
        JsonNode ended = await gateway.Web.WaitForAsync(Web.Chair);
        Assert.Null(ended["session"]);
        Assert.Empty(Alarms(ended));
        JsonNode stored = await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/s");
        Assert.NotNull(stored["ended"]);
        Assert.False((bool)stored["complete"]!);
        Assert.Equal(
            [" session_ended ann", "low_pressure cleared ann", "low_pressure acknowledged bo"], await LogAsync(gateway));

        // Until it has obeyed, its own word stands.
        using Dashboard back = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await SayStateAsync(back, "b", sinceS: 590);
        JsonNode returned = await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["current"]!);
        Assert.Equal("s", (string?)returned["session"]);
        JsonNode acknowledge = await back.WaitForAsync("commands", each => (string?)each["type"] == "acknowledge");
        await back.SayAsync("replies", $"{{'id': '{acknowledge["id"]}', 'ok': true, 'instance': 'b'}}");
        JsonNode stop = await back.WaitForAsync("commands", command => (string?)command["type"] == "stop");
        Assert.Equal("x s b ann", $"{stop["id"]} {stop["session"]} {stop["instance"]} {stop["by"]}");

        await back.SayAsync("events", "{'session': 's', 'seq': 2, 'type': 'session', 'state': 'ended', 'time_s': 601}");
        await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/s", session => (bool)session["complete"]!);
    }

    [Fact]
    public async Task An_acknowledgement_given_while_a_chair_was_away_never_quiets_an_alarm_that_it_raised_since()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        await DieInAlarmAsync(gateway);
        await AssertAnswerAsync(gateway, HttpStatusCode.OK, "{'type': 'acknowledge'}");
        await gateway.Web.SendAsync(HttpMethod.Put, $"{Web.Chair}/sessions/s/patient", """{"patient_code": "R2"}""");

        using Dashboard back = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await SayStateAsync(back, "a", sinceS: 599);

        // Orders go in turn, so the first would have come by now.
        await back.WaitForAsync("commands", command => (string?)command["type"] == "correct_patient");
        Assert.DoesNotContain(back.On("commands"), command => (string?)command["type"] == "acknowledge");
        Assert.Equal("high", (string?)(await gateway.Web.WaitForAsync(Web.Chair))["sounding"]);
    }

    [Fact]
    public async Task A_replacement_does_not_hide_the_open_session_of_the_chair_before_it()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        await DieInAlarmAsync(gateway);
        using Dashboard spare = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await spare.SayAsync("info", "{'instance': 'b', 'session': null}");

        JsonNode view = await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["current"]!);
        Assert.Null(view["session"]);
        Assert.Contains("low_pressure raised", Alarms(Assert.Single(view["others"]!.AsArray())!));

        await AssertAnswerAsync(gateway, HttpStatusCode.OK, "{'type': 'stop', 'session': 's'}");
        Assert.Empty((await gateway.Web.WaitForAsync(Web.Chair))["others"]!.AsArray());
        Assert.DoesNotContain(spare.On("commands"), command => (string?)command["type"] == "stop");
    }

    [Fact]
    public async Task A_chair_that_restarts_while_it_has_a_rival_is_still_one_patient()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await SayStateAsync(chair, "a", sinceS: 590);
        await chair.SayAsync("info", "{'instance': 'rival', 'session': null}");
        await SayStateAsync(chair, "a", sinceS: 590);
        await SayStateAsync(chair, "b", sinceS: 590);
        await gateway.Web.WaitForAsync(Web.Chair, view => view["others"]!.AsArray().Count == 2);

        _time.Skip(15);
        await SayStateAsync(chair, "b", sinceS: 590);

        JsonNode view = await gateway.Web.WaitForAsync(Web.Chair, view => view["others"]!.AsArray().Count == 0);
        Assert.Equal("b", (string?)view["instance"]);
        Assert.Contains("low_pressure raised", Alarms(view));
    }

    [Fact]
    public async Task Removing_a_chair_in_session_logs_who_cleared_its_alarms()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        await DieInAlarmAsync(gateway);

        Assert.Equal(HttpStatusCode.NoContent, (await gateway.Web.SendAsync(HttpMethod.Delete, Web.Chair)).Status);

        await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/s", session => session["ended"] is not null);
        Assert.Equal([" session_ended anonymous", "low_pressure cleared anonymous"], await LogAsync(gateway));
    }

    [Fact]
    public async Task A_code_in_two_chairs_and_a_session_of_72_hours_are_alarms_until_they_are_put_right()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        using Dashboard other = await Dashboard.ConnectAsync(gateway.Broker.Port, "u/d");
        await chair.SayAsync("info", "{'session': 's', 'patient_code': 'R1'}");
        await chair.SayAsync("health", "{'session': 's', 'time_s': 259200}");
        await other.SayAsync("info", "{'session': 't', 'patient_code': 'r1'}");

        await gateway.Web.WaitForAsync(
            Web.Chair, view => Alarms(view) is ["duplicate_patient raised", "long_session raised"]);
        await gateway.Web.WaitForAsync(
            "/api/v1/units/u/chairs/d", view => Alarms(view) is ["duplicate_patient raised"]);
        await other.SayAsync("info", "{'session': 't', 'patient_code': 'R2'}");
        await gateway.Web.WaitForAsync(Web.Chair, view => Alarms(view) is ["long_session raised"]);
    }

    [Fact]
    public async Task Every_one_of_150_silent_chairs_appears_through_a_broker_that_queues_100_messages()
    {
        using Mosquitto broker = await new Mosquitto(mostQueued: 100).StartAsync();
        using Dashboard mqtt = await Dashboard.ConnectAsync(broker);
        (string Topic, string Json)[] retained =
            [("status", "{'online': true}"), ("info", Info("a")), ("health", Health("a")), ("alarms", Low("a", 590))];
        for (int chair = 0; chair < 150; chair++)
        {
            foreach ((string topic, string json) in retained)
            {
                byte[] payload = System.Text.Encoding.UTF8.GetBytes(json.Replace('\'', '"'));
                await mqtt.PublishAsync($"edgeidh/v1/u/{chair}/{topic}", payload, retain: true);
            }
        }

        await using TestGateway gateway = await TestGateway.StartAsync(
            change: settings => settings with { Brokers = [BrokerAddress.Parse(broker.Url)] });

        static bool IsWhole(JsonNode? view) => view!["info"] is not null && (string?)view["sounding"] == "high";
        await gateway.Web.WaitForAsync("/api/v1/chairs", page => page["items"]!.AsArray().Count(IsWhole) == 150);
    }

    [Fact]
    public async Task A_command_is_refused_for_a_member_it_lacks_and_for_a_session_that_an_older_chair_would_not_check()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await chair.SayAsync("info", "{'session': 'next'}");
        await gateway.Web.WaitForAsync(Web.Chair);

        (HttpStatusCode status, JsonNode? body) = await gateway.Web.CommandAsync("{'type': 'stop', 'colour': 'red'}");
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains("\"colour\"", (string?)body!["error"]);
        await AssertAnswerAsync(gateway, HttpStatusCode.Conflict, "{'type': 'stop', 'session': 'last'}");
        Assert.DoesNotContain(chair.On("commands"), command => (string?)command["type"] == "stop");
    }

    private static string Info(string instance) =>
        $"{{'instance': '{instance}', 'session': 's', 'patient_code': 'R1'}}";

    private static string Health(string instance) => $"{{'instance': '{instance}', 'session': 's', 'time_s': 600}}";

    private static string Low(string instance, int sinceS, int timeS = 590) => $$"""
        {'instance': '{{instance}}', 'session': 's', 'time_s': {{timeS}},
         'active': [{'alarm': 'low_pressure', 'priority': 'high', 'state': 'raised', 'since_s': {{sinceS}}}]}
        """;

    private static string[] Alarms(JsonNode view) =>
        [.. view["alarms"]!.AsArray().Select(alarm => $"{alarm!["alarm"]} {alarm["state"]}").Order()];

    private static async Task SayStateAsync(Dashboard chair, string instance, int sinceS)
    {
        await chair.SayAsync("info", Info(instance));
        await chair.SayAsync("alarms", Low(instance, sinceS));
        await chair.SayAsync("health", Health(instance));
    }

    /// <summary>Ten minutes into the session of patient R1.</summary>
    private static async Task DieInAlarmAsync(TestGateway gateway)
    {
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await SayStateAsync(chair, "a", sinceS: 590);
        await chair.SayAsync(
            "events",
            "{'session': 's', 'seq': 1, 'type': 'session', 'state': 'started', 'time_s': 0, 'patient_code': 'R1'}");
        await chair.SayAsync("status", "{'online': false, 'instance': 'a'}");
        await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/s");
        await gateway.Web.WaitForAsync(Web.Chair, view => !(bool)view["online"]!);
    }

    private static async Task AssertAnswerAsync(TestGateway gateway, HttpStatusCode expected, string command) =>
        Assert.Equal(expected, (await gateway.Web.CommandAsync(command)).Status);

    /// <summary>What people did about the patient, newest first.</summary>
    private static async Task<IEnumerable<string>> LogAsync(TestGateway gateway) =>
        (await gateway.Web.ListAsync("/api/v1/alarms"))
            .Where(entry => (string?)entry["alarm"] != "chair_offline")
            .Select(entry => $"{entry["alarm"]} {entry["state"]} {entry["by"]}");
}

using System.Net;
using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Gateway;

/// <summary>The alarm log with a row for each alarm, from a session whose every event the test has written.</summary>
public sealed class AlarmRowTests
{
    private const string Rows = "/api/v1/alarms/episodes";

    private static readonly DateTimeOffset Start = new(2026, 3, 10, 12, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_alarm_is_one_row_on_any_page_and_the_rows_agree_with_the_quality_figures(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        await PlayAsync(
            gateway,
            (0, "'type':'session','state':'started','patient_code':'p','source_kind':'hardware'"),
            (100, Alarm("low_pressure", "high", "raised")),
            (142, Alarm("low_pressure", "high", "acknowledged") + ",'by':'ann'"),
            (442, Alarm("low_pressure", "high", "raised")),
            (450, Alarm("low_pressure", "high", "acknowledged") + ",'by':'bob'"),
            (500, Alarm("low_pressure", "high", "cleared")),
            (600, Alarm("sensor_fault", "low", "raised")),
            (660, Alarm("sensor_fault", "medium", "raised")),
            (670, Alarm("sensor_fault", "medium", "acknowledged") + ",'by':'bob'"),
            (680, Alarm("sensor_fault", "medium", "cleared")),
            (700, Alarm("low_pressure", "high", "raised")),
            (700, Alarm("low_pressure", "high", "cleared") + ",'withdrawn':true"),
            (700, Alarm("low_pressure", "high", "raised")),
            (710, "'type':'pause_audio','duration_s':120,'by':'ann'"),
            (900, Alarm("low_pressure", "high", "cleared") + ",'by':'ann'"),
            (900, "'type':'session','state':'ended','by':'ann'"));

        async Task<string[]> RowsAsync(string query)
        {
            string[] members = ["time_s", "priority", "answered_by", "response_s", "duration_s", "withdrawn"];
            List<JsonNode> rows = await gateway.Web.ListAsync(Rows + query, limit: 1);
            return [.. rows.Select(row => string.Join(' ', members.Select(name => row[name]?.ToString() ?? "-")))];
        }

        string[] expected =
        [
            "700 high - - 200 false",
            "700 high - - 0 true",
            "600 medium bob 10 80 false",
            "100 high ann 42 400 false",
        ];
        Assert.Equal(expected, await RowsAsync(""));
        Assert.Equal([expected[2]], await RowsAsync("?priority=medium"));
        Assert.Empty(await RowsAsync("?priority=low"));
        Assert.Equal([expected[3]], await RowsAsync("?priority=high&to=2026-03-10T12:10:00Z"));
        (HttpStatusCode status, _) = await gateway.Web.SendAsync(HttpMethod.Get, $"{Rows}?priority=red");
        Assert.Equal(HttpStatusCode.BadRequest, status);

        JsonNode quality = await gateway.Web.WaitForAsync(
            "/api/v1/units/u/quality?from=2026-03-09&to=2026-03-11", figures => (int)figures["sessions"]! == 1);
        string[] counts = ["alarms", "red_alarms", "red_alarms_unanswered", "slowest_response_s"];
        Assert.Equal([3, 2, 1, 42], counts.Select(name => (double)quality[name]!));
        Assert.Equal(14, (await gateway.Web.ListAsync("/api/v1/alarms")).Count);
    }

    private static string Alarm(string name, string priority, string state) =>
        $"'type':'alarm','alarm':'{name}','priority':'{priority}','state':'{state}'";

    private static async Task PlayAsync(TestGateway gateway, params (int TimeS, string Members)[] events)
    {
        using Dashboard mqtt = await Dashboard.ConnectAsync(gateway.Broker.Port);
        foreach ((int index, (int timeS, string members)) in events.Index())
        {
            string when = $"'time':'{Start.AddSeconds(timeS):O}','time_s':{timeS}";
            await mqtt.SayAsync("events", $"{{'session':'s','seq':{index + 1},{when},{members}}}");
        }

        await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/s", session => (bool)session["complete"]!);
    }
}

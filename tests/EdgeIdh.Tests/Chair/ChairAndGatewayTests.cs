using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Tests.Browser;

namespace EdgeIdh.Tests.Chair;

/// <summary>The chair's own worker against a gateway, both in the test's process.</summary>
public sealed class ChairAndGatewayTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly SteppedClock _gatewayClock = new();
    private TestGateway _gateway = null!;

    private Web Web => _gateway.Web;

    public async ValueTask InitializeAsync() => _gateway = await TestGateway.StartAsync(time: _gatewayClock);

    public async ValueTask DisposeAsync()
    {
        await _gateway.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_member_that_a_command_does_not_have_is_refused_by_name_and_nothing_is_done()
    {
        await using TestChair chair = await StartChairAsync("a");
        using Dashboard dashboard = await Dashboard.ConnectAsync(_gateway.Broker.Port);

        (HttpStatusCode status, JsonNode? body) = await Web.CommandAsync("{'type': 'start', 'height_cm': 170}");
        await dashboard.SayAsync("commands", "{'id': 'a', 'type': 'start', 'height_cm': 170}");
        JsonNode reply = await dashboard.WaitForAsync("replies", reply => (string?)reply["id"] == "a");

        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains("height_cm", (string?)body!["error"]);
        Assert.Contains("height_cm", (string?)reply["error"]);
        Assert.Equal(HttpStatusCode.Conflict, (await Web.CommandAsync("{'type': 'stop'}")).Status);
    }

    [Fact]
    public async Task Sessions_that_ended_since_a_backup_come_back_after_it_is_restored()
    {
        await using TestChair chair = await StartChairAsync("a");
        string first = await RunSessionAsync();
        Backup.Write(_gateway.Settings.DataPath, _folder["backup"]);
        string[] later = [await RunSessionAsync(), await RunSessionAsync()];
        await Wait.UntilAsync(() => Directory.GetFiles(_folder["a/outbox"], "*.outbox").Length == 0, "the last receipt");
        string[] before = await Task.WhenAll(later.Select(EventsAsync));

        await _gateway.StopAsync();
        Array.ForEach(Directory.GetFiles(_gateway.Settings.DataPath, "gateway.db*"), File.Delete);
        Backup.Restore(_folder["backup"], _gateway.Settings.DataPath);
        await _gateway.RestartAsync();

        foreach (string path in later.Append(first))
            await Web.WaitForAsync(path, session => (bool)session["complete"]!);
        Assert.Equal(before, await Task.WhenAll(later.Select(EventsAsync)));
    }

    [Fact]
    public async Task A_command_is_applied_straight_after_the_gateways_clock_steps_either_way()
    {
        await using TestChair chair = await StartChairAsync("a");
        await Web.CommandAsync("{'type': 'start'}");
        using Dashboard dashboard = await Dashboard.ConnectAsync(_gateway.Broker.Port);
        await dashboard.WaitForAsync("receipts");

        foreach (double stepH in (double[])[-1, 400 * 24, 0])
        {
            _gatewayClock.Step = TimeSpan.FromHours(stepH);
            Assert.Null((string?)(await Web.CommandAsync("{'type': 'cuff', 'systolic_mmhg': 120}")).Body!["error"]);
        }
    }

    [Fact]
    public async Task Two_chairs_with_one_id_take_no_command_that_could_be_for_either()
    {
        using Dashboard dashboard = await Dashboard.ConnectAsync(_gateway.Broker.Port);
        await using TestChair one = await StartChairAsync("a");
        await using TestChair other = await StartChairAsync("b");
        await Wait.UntilAsync(() => dashboard.On("status").Count(status => (bool)status["online"]!) >= 6, "them to take turns");

        await Wait.UntilAsync(
            async () =>
            {
                await dashboard.SayAsync("commands", "{'id': 'either', 'type': 'start'}");
                return dashboard.On("replies").Exists(reply => (string?)reply["id"] == "either");
            },
            "an answer");

        Assert.Contains("Two chairs", (string?)dashboard.On("replies").First(reply => (string?)reply["id"] == "either")["error"]);
        Assert.Equal(2, dashboard.On("info").DistinctBy(info => (string?)info["instance"]).Count());
    }

    [Fact]
    public async Task The_embedded_broker_keeps_a_checkpoint_through_a_restart_until_it_is_cleared()
    {
        using (Dashboard before = await Dashboard.ConnectAsync(_gateway.Broker.Port))
            await before.SayAsync("checkpoint", "{'version': 1}", retain: true);

        await _gateway.RestartAsync();

        using Dashboard after = await Dashboard.ConnectAsync(_gateway.Broker.Port);
        Assert.Equal(1, (int)(await after.WaitForAsync("checkpoint"))["version"]!);
        await after.SayAsync("checkpoint", "", retain: true);
        await _gateway.StopAsync();
        Assert.Empty(Directory.GetFiles(Path.Combine(_gateway.Settings.DataPath, "checkpoints")));
    }

    private async Task<TestChair> StartChairAsync(string folder)
    {
        TestChair chair = await TestChair.StartAsync(
            _gateway.Broker, "c", change: settings => settings with { AutoStart = false, DataPath = _folder[folder] });
        await Web.WaitForAsync(Web.Chair, view => (bool)view["online"]! && view["health"] is not null);
        return chair;
    }

    /// <returns>Its path in the API.</returns>
    private async Task<string> RunSessionAsync()
    {
        await Web.CommandAsync("{'type': 'start', 'systolic_mmhg': 140}");
        JsonNode view = await Web.WaitForAsync(Web.Chair, view => view["session"] is not null);
        await Web.CommandAsync("{'type': 'stop'}");
        string path = $"{Web.Chair}/sessions/{view["session"]}";
        await Web.WaitForAsync(path, session => (bool)session["complete"]!);
        return path;
    }

    private async Task<string> EventsAsync(string path) => string.Join('\n', await Web.ListAsync($"{path}/events"));
}

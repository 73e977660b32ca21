using System.Text.Json.Nodes;
using EdgeIdh.Messaging;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Gateway;

/// <summary>Whose clock a site goes by, and what it says when none can be trusted.</summary>
public sealed class SiteTimeTests
{
    [Theory]
    [InlineData(true, true, "gateway", true)]
    [InlineData(true, false, "gateway", true)]
    [InlineData(false, true, "own", true)]
    [InlineData(false, false, "gateway", false)]
    public void A_chair_prefers_only_its_own_network_time_to_a_gateways_unchecked_clock(
        bool isGatewayChecked, bool hasNetworkTime, string follows, bool isTrusted)
    {
        var board = new FakeTimeProvider();
        var clock = new ChairClock(board, () => hasNetworkTime);
        DateTimeOffset gatewayTime = board.GetUtcNow().AddHours(3);

        clock.Tell(gatewayTime, isGatewayChecked);

        Assert.Equal(follows == "own" ? board.GetUtcNow() : gatewayTime, clock.Now);
        Assert.Equal(isTrusted, clock.IsTrusted);
        Assert.Equal(TimeSpan.FromHours(-3), clock.Error);
    }

    [Fact]
    public async Task A_gateway_with_no_time_server_is_checked_against_a_chair_that_has_one_and_tells_every_chair()
    {
        var time = new SkippingClock();
        await using TestGateway gateway =
            await TestGateway.StartAsync(change: usual => usual with { HasNetworkTime = () => false }, time: time);
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        async Task<JsonNode> ClockAfterAsync(double? chairAheadS, string standing)
        {
            string networkTime = chairAheadS is { } ahead ? $"'{time.GetUtcNow().AddSeconds(ahead):O}'" : "null";
            await chair.SayAsync("health", $"{{'session': null, 'network_time': {networkTime}}}");
            await gateway.Web.WaitForAsync("/api/v1/time", now => (string?)now["clock"] == standing);
            JsonNode fleet = await gateway.Web.WaitForAsync("/api/v1/fleet");
            return fleet["gateway"]!.AsArray().Single(fact => (string?)fact!["subject"] == "Clock")!;
        }

        JsonNode alone = await ClockAfterAsync(null, "unchecked");
        Assert.True((bool)alone["needs_attention"]!);
        Assert.False((bool)(await chair.WaitForAsync("receipts"))["time_checked"]!);

        JsonNode behind = await ClockAfterAsync(3 * 3600, "wrong");
        Assert.StartsWith("It is 3 h behind the network time at chair u/c.", (string?)behind["text"]);

        time.Skip(5);
        JsonNode agreed = await ClockAfterAsync(0, "checked");
        Assert.False((bool)agreed["needs_attention"]!);
        time.Skip(5);
        await chair.WaitForAsync("receipts", receipt => (bool)receipt["time_checked"]!);

        time.Skip(2 * 86_400);
        await ClockAfterAsync(null, "unchecked");
    }
}

using System.Text.Json.Nodes;
using static EdgeIdh.Tests.Gateway.StoreTests;

namespace EdgeIdh.Tests.Gateway;

public sealed class SessionStartTests
{
    private static readonly DateTimeOffset Morning = new(2026, 3, 14, 7, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData("hardware", "'type':'pause_audio','duration_s':60", true)]
    [InlineData("hardware", "'type':'session','state':'resumed'", false)]
    [InlineData("simulated", "'type':'pause_audio','duration_s':60", false)]
    public async Task A_real_session_begun_before_its_chair_had_the_time_is_dated_by_its_later_events(
        string source, string between, bool isRedated)
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        DateTimeOffset lastEvening = Morning.AddHours(-11);

        // Message n is 5 n seconds into the session.
        Write(
            gateway,
            Morning,
            Message("s", 1, $"'type':'session','state':'started','source_kind':'{source}'", lastEvening),
            Message("s", 2, between, lastEvening.AddSeconds(10)),
            Message("s", 3, "'type':'session','state':'ended'", Morning.AddSeconds(15)));

        JsonNode session = await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/s");
        Assert.Equal(isRedated ? Morning : lastEvening, (DateTimeOffset)session["started"]!);
    }
}

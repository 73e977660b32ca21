using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using static EdgeIdh.Tests.Gateway.StoreTests;

namespace EdgeIdh.Tests.Gateway;

/// <summary>Numbers that a chair used twice or had no message for, and things that it said twice.</summary>
public sealed class ConflictTests
{
    private const string Session = Web.Chair + "/sessions/s";
    private const string Started = "'type':'session','state':'started','patient_code':'p'";
    private const string Ended = "'type':'session','state':'ended'";
    private const string Lost = "'type':'lost'";

    private static readonly DateTimeOffset Earlier = DateTimeOffset.UtcNow.AddHours(-5);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_reading_and_its_alarm_under_numbers_that_are_taken_are_kept_and_count(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        Store(gateway, Event(1, Started), Event(2, Cuff(1, 140)), Row(3), Row(4), Row(5));
        SessionMessage[] afterRestart =
        [
            Event(2, Cuff(1, 68)),
            Event(3, "'type':'alarm','alarm':'low_pressure','reason':'68 mmHg.'"),
            Event(4, Ended),
        ];

        Assert.Equal(new Written(5, IsDelivered: true, Repeats: 0, Conflicts: 3), Store(gateway, afterRestart));
        Assert.Equal(new Written(5, IsDelivered: true, Repeats: 3, Conflicts: 0), Store(gateway, afterRestart));

        Assert.Equal("ended, not complete, 0 lost, 3 conflicts", await StateAsync(gateway));
        List<JsonNode> events = await gateway.Web.ListAsync($"{Session}/events", limit: 1);
        Assert.Equal([1, 2, 2, 3, 4], events.Select(each => (int)each["seq"]!));
        Assert.Equal(3, (await gateway.Web.ListAsync($"{Session}/features")).Count);
        Assert.Equal("68 mmHg.", (string?)Assert.Single(await gateway.Web.ListAsync("/api/v1/alarms"))["reason"]);
        JsonNode past = Assert.Single(await gateway.Web.ListAsync("/api/v1/units/u/patient?code=p"));
        Assert.Equal("68 to 140", $"{past["lowest_mmhg"]} to {past["highest_mmhg"]}");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_session_with_a_hole_is_receipted_but_complete_only_once_the_hole_is_filled(bool postgres)
    {
        await using TestGateway gateway =
            await TestGateway.StartAsync(postgres, usual => usual with { PackAfter = TimeSpan.Zero });
        Assert.Equal(5, Store(gateway, Event(1, Started), Row(2), Event(3, Lost), Row(4), Event(5, Ended)).StoredSeq);
        Assert.Equal("ended, not complete, 1 lost, 0 conflicts", await StateAsync(gateway));
        await gateway.TidyAsync();

        Store(gateway, Row(3), Event(2, Lost));

        Assert.Equal("ended, complete, 0 lost, 0 conflicts", await StateAsync(gateway));
        Assert.Equal(
            [2, 3, 4], (await gateway.Web.ListAsync($"{Session}/features", limit: 1)).Select(row => (int)row["seq"]!));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_repeat_by_another_clock_is_no_conflict_and_other_content_is_one_even_with_a_packed_row(
        bool postgres)
    {
        await using TestGateway gateway =
            await TestGateway.StartAsync(postgres, usual => usual with { PackAfter = TimeSpan.Zero });
        Store(gateway, Event(1, Started), Row(2), Event(3, Ended));
        await gateway.TidyAsync();

        DateTimeOffset later = Earlier.AddHours(1);
        Assert.Equal(2, Store(gateway, Message("s", 1, Started, later), Message("s", 2, time: later)).Repeats);
        Assert.Equal("ended, complete, 0 lost, 0 conflicts", await StateAsync(gateway));
        Assert.Equal(1, Store(gateway, Event(2, @"'type':'later','text':'\ud800'")).Conflicts);
    }

    [Fact]
    public async Task A_chairs_copy_does_not_bring_back_a_code_that_was_erased_from_another_patients_session()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        SessionMessage[] session =
            [Event(1, Started), Event(2, "'type':'patient','patient_code':'q'"), Event(3, Ended)];
        Store(gateway, session);
        await gateway.Web.SendAsync(HttpMethod.Delete, "/api/v1/units/u/patient?code=p");

        Assert.Equal(3, Store(gateway, session).Repeats);
        Assert.Equal(
            [null, "q", null],
            (await gateway.Web.ListAsync($"{Session}/events")).Select(each => (string?)each["patient_code"]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_session_has_its_first_start_and_its_last_access_in_whatever_order_they_come(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        Store(gateway, Event(3, "'type':'access','access':'catheter'"));
        Store(gateway, Message("s", 2, $"{Started},'access':'fistula'", Earlier.AddHours(1)));
        Store(gateway, Event(1, $"{Started},'access':'fistula'"));

        JsonNode session = await gateway.Web.WaitForAsync(Session);
        Assert.Equal($"{Wire.Text(Earlier)} catheter", $"{session["started"]} {session["access"]}");
    }

    private static string Cuff(int reading, int mmHg) => $"'type':'cuff','reading':{reading},'systolic_mmhg':{mmHg}";

    private static SessionMessage Event(int seq, string members) => Message("s", seq, members, Earlier);

    private static SessionMessage Row(int seq) => Message("s", seq, time: Earlier);

    private static Written Store(TestGateway gateway, params SessionMessage[] messages) =>
        Write(gateway, Earlier, messages);

    private static async Task<string> StateAsync(TestGateway gateway)
    {
        JsonNode session = await gateway.Web.WaitForAsync(Session);
        string ended = session["ended"] is null ? "open" : "ended";
        string complete = (bool)session["complete"]! ? "complete" : "not complete";
        return $"{ended}, {complete}, {session["lost"]} lost, {session["conflicts"]} conflicts";
    }
}

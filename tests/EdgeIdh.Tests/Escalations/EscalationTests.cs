using System.IO.Compression;
using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site;

namespace EdgeIdh.Tests.Escalations;

/// <summary>A gateway, its hosted chairs and webhooks on loopback.</summary>
public sealed class EscalationTests
{
    private const string Receivers = "/api/v1/escalation/receivers";
    private const string AllRows = "/api/v1/alarms/episodes";
    private const string Rows = AllRows + "?priority=high";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task What_was_delivered_is_not_repeated_after_a_restart_and_what_failed_is_not_lost(bool postgres)
    {
        using var first = new Webhook();
        using var second = new Webhook(503);
        await using TestGateway gateway = await StartAsync(postgres, Receiver(first, 0), Receiver(second, 0.6));
        await RaiseAsync(gateway, "c");
        JsonNode notice = (await first.WaitForAsync()).Json;
        string[] members = ["unit", "chair", "alarm", "priority"];
        Assert.Equal(["u", "c", "low_pressure", "high"], members.Select(name => (string?)notice[name]));
        Assert.StartsWith("Cuff reading 76 is under", (string?)notice["reason"]);
        await second.WaitForAsync();
        await gateway.Web.WaitForAsync(Rows, rows => rows.ToJsonString().Contains("503 Service Unavailable"));

        await gateway.StopAsync();
        second.Status = 200;
        await gateway.RestartAsync();
        Post late = await second.WaitForAsync(post => post.Status == 200);
        Assert.Equal((string?)notice["id"], (string?)late.Json["id"]);
        Assert.Equal((string?)notice["since"], (string?)late.Json["since"]);
        Assert.Single(first.Posts);
        Assert.All(first.Posts.Concat(second.Posts), post => Assert.DoesNotContain("Zebra", post.Body));

        static bool IsDeliveredToBoth(JsonNode rows) =>
            rows["items"]![0]!["escalations"]!.AsArray().Count(post => post!["failure"] is null) == 2;
        await gateway.Web.WaitForAsync(Rows, IsDeliveredToBoth);
        List<JsonNode> lines = await gateway.Web.ListAsync("/api/v1/alarms");
        List<string?> states = lines.ConvertAll(line => (string?)line["state"]);
        Assert.Equal(2, states.Count(state => state == "escalated"));
        Assert.Contains("escalation_failed", states);
    }

    [Fact]
    public async Task A_receiver_that_hangs_delays_no_alarm_no_answer_and_no_other_receiver()
    {
        using var hanging = new Webhook(Webhook.Hangs);
        using var sound = new Webhook();

        // With no time limit, anything that waited for it would wait for ever.
        ReceiverSettings endless = Receiver(hanging, 0) with { Timeout = Timeout.InfiniteTimeSpan };
        await using TestGateway gateway = await StartAsync(postgres: false, endless, Receiver(sound, 0));
        var stream = await gateway.Web.FollowAsync();
        await RaiseAsync(gateway, "c");
        await hanging.WaitForAsync();

        await RaiseAsync(gateway, "d");
        await Wait.UntilAsync(
            () => stream.Any(each => (string?)each.Data["chair"] == "d" && (string?)each.Data["sounding"] == "high"),
            "the alarm on the live stream");
        await sound.WaitForAsync(post => (string?)post.Json["chair"] == "d");
        await hanging.WaitForAsync(post => (string?)post.Json["chair"] == "d");
        await CommandAsync(gateway, "c", "{'type': 'acknowledge'}");
        await gateway.Web.WaitForAsync($"{Rows}&chair=c", rows => (bool)rows["items"]![0]!["answered"]!);
        Assert.Equal(2, hanging.Posts.Count);
    }

    [Fact]
    public async Task A_post_is_retried_until_its_alarm_is_answered_and_a_backlog_of_old_alarms_posts_nothing()
    {
        using var failing = new Webhook(500);
        await using TestGateway gateway = await StartAsync(postgres: false, Receiver(failing, 0));
        using Dashboard mqtt = await Dashboard.ConnectAsync(gateway.Broker.Port, "u/old");
        await mqtt.SayAsync("events", "{'session':'s','seq':1,'type':'alarm','time_s':1,'alarm':'low_pressure'}");
        await RaiseAsync(gateway, "c");
        await Wait.UntilAsync(() => failing.Posts.Count >= 2, "a second try");
        await CommandAsync(gateway, "c", "{'type': 'acknowledge'}");
        await gateway.Web.WaitForAsync(Web.Chair, view => view["sounding"] is null);

        // By another alarm's third try, this one would have had one more.
        await RaiseAsync(gateway, "d");
        int TriesAt(string chair) => failing.Posts.Count(post => (string?)post.Json["chair"] == chair);
        await Wait.UntilAsync(() => TriesAt("d") >= 1, "another alarm's first try");
        int tries = TriesAt("c");
        await Wait.UntilAsync(() => TriesAt("d") >= 3, "another alarm's third try");
        Assert.Equal(tries, TriesAt("c"));
        Assert.Equal(0, TriesAt("old"));
    }

    [Fact]
    public async Task A_chair_that_is_lost_in_session_is_posted()
    {
        using var webhook = new Webhook();
        var clock = new SkippingClock();
        await using TestGateway gateway = await TestGateway.StartAsync(
            change: usual => usual with { Receivers = [Receiver(webhook, 60)] }, time: clock);
        using Dashboard mqtt = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await mqtt.SayAsync("info", "{'session':'s','patient_code':'Zebra'}");
        await gateway.Web.WaitForAsync(Web.Chair);
        await Wait.UntilAsync(
            () =>
            {
                clock.Skip(5);
                return webhook.Posts.Count > 0;
            },
            "the post");

        JsonNode notice = webhook.Posts[0].Json;
        Assert.Equal("chair_offline medium", $"{notice["alarm"]} {notice["priority"]}");
        Assert.InRange((int)notice["unanswered_s"]!, 60, int.MaxValue);
        await gateway.Web.WaitForAsync(AllRows, rows => rows.ToJsonString().Contains("First receiver"));
    }

    [Fact]
    public async Task A_test_says_why_a_receiver_fails_and_nothing_shows_a_secret()
    {
        using var webhook = new Webhook(Webhook.Hangs);
        ReceiverSettings first = Receiver(webhook, 60) with
        {
            Address = $"{webhook.Address}SECRET?key=SECRET",
            Headers = [new("Authorization", "Bearer SECRET")],
            Timeout = TimeSpan.FromMilliseconds(100),
        };
        var down = new ReceiverSettings($"http://ann:SECRET@127.0.0.1:{Ports.Free()}/SECRET", first.After);
        await using TestGateway gateway = await StartAsync(postgres: false, first, down);
        Task<(HttpStatusCode Status, JsonNode? Body)> PressAsync(int number) =>
            gateway.Web.SendAsync(HttpMethod.Post, $"{Receivers}/{number}/test", "{}");
        async Task<string?> TestAsync(int number) => (string?)(await PressAsync(number)).Body!["failure"];

        Assert.Equal("It did not answer within 0.1 s.", await TestAsync(1));
        Assert.Equal("It refused the connection.", await TestAsync(2));
        Assert.Equal(HttpStatusCode.NotFound, (await PressAsync(3)).Status);

        string[] routes = [Receivers, "/api/v1/fleet", "/api/v1/alarms", "/metrics"];
        string[] answers = await Task.WhenAll(routes.Select(gateway.Web.Http.GetStringAsync));
        Assert.All(answers[..2], answer => Assert.Contains("It refused the connection.", answer));
        Assert.All(answers.Concat(gateway.Log.Lines), text => Assert.DoesNotContain("SECRET", text));
    }

    [Fact]
    public async Task A_redirect_is_a_failure_and_is_not_followed()
    {
        using var webhook = new Webhook(302);
        await using TestGateway gateway = await StartAsync(postgres: false, Receiver(webhook, 60));
        JsonNode? state = (await gateway.Web.SendAsync(HttpMethod.Post, $"{Receivers}/1/test", "{}")).Body;
        Assert.Contains("redirect", (string?)state!["failure"]);
        Assert.True((bool)Assert.Single(webhook.Posts).Json["test"]!);
    }

    [Fact]
    public void A_support_bundle_leaves_out_a_receivers_address_and_headers()
    {
        using var folder = new TempFolder();
        string settings = folder.Write(
            "gateway.json", """{"escalate": "https://host/SECRET", "escalate_headers": ["Key: SECRET"]}""");
        new SupportBundle(settings, folder.Root, journal: "").Write(folder["bundle.zip"]);
        using ZipArchive zip = ZipFile.OpenRead(folder["bundle.zip"]);
        string all = string.Concat(zip.Entries.Select(entry => new StreamReader(entry.Open()).ReadToEnd()));
        Assert.Contains("escalate: (left out)", all);
        Assert.DoesNotContain("SECRET", all);
    }

    private static ReceiverSettings Receiver(Webhook webhook, double afterS) =>
        new(webhook.Address, TimeSpan.FromSeconds(afterS));

    private static Task<TestGateway> StartAsync(bool postgres, params ReceiverSettings[] receivers)
    {
        var chairs = HostedChairSetting.ParseList("u/c,u/d");
        return TestGateway.StartAsync(postgres, usual => usual with { Receivers = receivers, HostedChairs = chairs });
    }

    private static string PathOf(string chair) => $"/api/v1/units/u/chairs/{chair}";

    private static async Task RaiseAsync(TestGateway gateway, string chair)
    {
        await gateway.Web.WaitForAsync(PathOf(chair), view => (bool)view["current"]!);
        await CommandAsync(gateway, chair, $"{{'type': 'start', 'patient_code': 'Zebra{chair}'}}");
        await CommandAsync(gateway, chair, "{'type': 'cuff', 'systolic_mmhg': 76}");
    }

    private static async Task CommandAsync(TestGateway gateway, string chair, string json) =>
        Assert.Equal(HttpStatusCode.OK, (await gateway.Web.CommandAsync(json, PathOf(chair))).Status);
}

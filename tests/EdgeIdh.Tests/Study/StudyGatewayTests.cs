using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Study;
using EdgeIdh.Tests.Browser;

namespace EdgeIdh.Tests.Study;

public sealed class StudyGatewayTests
{
    private const string Study = "/api/v1/units/u/study";

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task One_setting_blinds_every_chair_of_its_unit_through_a_restart_until_it_is_ended()
    {
        await using TestGateway gateway = await StartAsync("u/c,other/c");
        Web web = gateway.Web;
        await Studies.UseAsync(gateway.Settings, studies => studies.StartAsync("u", new StudyPlan(600), Cancellation));
        await using TestChair board = await TestChair.StartAsync(gateway.Broker, "board");
        string[] chairs = [Web.Chair, "/api/v1/units/u/chairs/board"];
        await web.CommandAsync("{'type': 'start'}");
        await web.CommandAsync("{'type': 'start'}", "/api/v1/units/other/chairs/c");
        foreach (string chair in chairs)
            await web.WaitForAsync(chair, view => (double?)view["info"]?["study"]?["reading_every_s"] == 600);

        await gateway.RestartAsync();
        using Dashboard dashboard = await Dashboard.ConnectAsync(gateway.Broker.Port, "u/board");
        await dashboard.WaitForAsync("receipts", receipt => receipt["study"] is not null);
        Assert.All(dashboard.On("info"), info => Assert.NotNull(info["study"]));
        Assert.NotNull((await web.WaitForAsync(Web.Chair, view => (bool)view["current"]!))["info"]!["study"]);
        Assert.Null((await web.WaitForAsync("/api/v1/units/other/chairs/c"))["info"]!["study"]);

        await web.SendAsync(HttpMethod.Delete, Study);
        foreach (string chair in chairs)
            await web.WaitForAsync(chair, view => view["session"] is not null && view["info"]!["study"] is null);
        await web.WaitForAsync(Study, study => Count(study, "real", "partly_blinded") == 1);
        await web.WaitForAsync(Study, study => Count(study, "simulated", "partly_blinded") == 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Progress_and_the_recordings_follow_withdrawals_corrections_and_erasures(bool postgres)
    {
        await using TestGateway gateway = await StartAsync("u/c", postgres);
        Web web = gateway.Web;
        await web.SendAsync(HttpMethod.Put, Study, """{"planned_sessions": 40}""");
        const string Low = "{'type': 'cuff', 'systolic_mmhg': 76}";
        await RunSessionAsync(web, "'ann'", Low);
        await RunSessionAsync(web, "'bob'", Low, "{'type': 'override_cuff', 'reading': 2, 'decision': 'withdraw'}");
        string mistaken = await RunSessionAsync(web, "'bob'");
        await RunSessionAsync(web, "'gone'", Low);
        await RunSessionAsync(web, "null");

        await web.SendAsync(HttpMethod.Put, $"{mistaken}/patient", """{"patient_code": "ann"}""");
        await web.SendAsync(HttpMethod.Post, $"{mistaken}/treatment", """{"weight_after_kg": 70.5}""");
        await web.SendAsync(HttpMethod.Delete, "/api/v1/units/u/patient?code=gone");

        JsonNode study = await web.WaitForAsync(Study, study => Count(study, "real", "recordings") == 3);
        string[] counts = ["patients", "sessions", "falls", "without_code", "open"];
        Assert.Equal([2, 3, 1, 1, 0], counts.Select(name => Count(study, "real", name)));
        Assert.Equal([60, 40, 100], counts[..3].Select(name => Count(study, "planned", name)));
        Assert.Equal(0, Count(study, "simulated", "sessions"));
        StudyRecordings found = await Studies.UseAsync(
            gateway.Settings, studies => studies.RecordingsAsync("u", everySession: false, Cancellation));
        Assert.Equal(["ann", "bob", "ann"], found.Recordings.Select(each => each.PatientCode));
        Assert.Equal(70.5, found.Recordings[2].Treatment.WeightAfterKg);
        Assert.Throws<BadInputException>(found.ToScore);
    }

    [Fact]
    public async Task A_plan_must_be_sound_and_cannot_be_changed_while_it_runs()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        async Task<HttpStatusCode> PutAsync(string plan) =>
            (await gateway.Web.SendAsync(HttpMethod.Put, Study, plan.Replace('\'', '"'))).Status;

        string[] unsound = ["{'reading_every_s': 15}", "{'planned_falls': 0}", "{'sessions': 9}", "[]", "null"];
        foreach (string plan in unsound)
            Assert.Equal(HttpStatusCode.BadRequest, await PutAsync(plan));
        Assert.Equal(HttpStatusCode.NotFound, (await gateway.Web.SendAsync(HttpMethod.Get, Study)).Status);

        Assert.Equal(HttpStatusCode.OK, await PutAsync("{}"));
        Assert.Equal(HttpStatusCode.OK, await PutAsync("{}"));
        Assert.Equal(HttpStatusCode.Conflict, await PutAsync("{'planned_falls': 5}"));
        await gateway.Web.SendAsync(HttpMethod.Delete, Study);
        Assert.Equal(HttpStatusCode.OK, await PutAsync("{'planned_falls': 5}"));
    }

    private static int Count(JsonNode study, string part, string name) => (int)study[part]![name]!;

    private static async Task<TestGateway> StartAsync(string hosted, bool postgres = false)
    {
        TestGateway gateway = await TestGateway.StartAsync(
            postgres, settings => settings with { HostedChairs = HostedChairSetting.ParseList(hosted) });
        await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["online"]! && view["health"] is not null);
        return gateway;
    }

    /// <returns>The session's path in the API, once it is stored.</returns>
    private static async Task<string> RunSessionAsync(Web web, string code, params string[] commands)
    {
        await web.CommandAsync($"{{'type': 'start', 'patient_code': {code}, 'systolic_mmhg': 140}}");
        JsonNode view = await web.WaitForAsync(Web.Chair, view => view["info"]!["study"] is not null);
        foreach (string command in commands.Append("{'type': 'stop'}"))
            Assert.Equal(HttpStatusCode.OK, (await web.CommandAsync(command)).Status);

        string path = $"{Web.Chair}/sessions/{view["session"]}";
        await web.WaitForAsync(path, session => (bool)session["complete"]!);
        await web.WaitForAsync(Web.Chair, view => view["info"]!["session"] is null);
        return path;
    }
}

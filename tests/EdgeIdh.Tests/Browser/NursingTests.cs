using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeIdh.Messaging;
using EdgeIdh.Simulation;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

[Collection<BrowserTests>]
public sealed class NursingTests(Chromium chromium)
{
    [Fact]
    public async Task A_nurse_takes_a_patient_from_start_through_a_warning_and_a_fall_to_the_report()
    {
        using var folder = new TempFolder();
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        var broker = new BrokerAddress("127.0.0.1", Ports.Free());
        using var gateway = new Executable(
            ["gateway", "--data", folder["gateway"], "--listen", $"{web.Http.BaseAddress}", "--mqtt-listen", $"{broker}"]);

        // The first 85 minutes go by at full speed, and the rest in real time.
        await using TestChair chair = await TestChair.StartAsync(
            broker, "7", Scenario.GradualIdh,
            usual => usual with { AutoStart = false, HeadStartS = 5100, DataPath = folder["chair"] });
        await web.WaitForAsync("/api/v1/units");
        await using Tab tab = await chromium.OpenStationAsync(web.Http.BaseAddress!);
        IPage page = tab.Page;

        await Expect(page.Tile("7")).ToContainTextAsync("No session");
        await page.Tile("7").ClickAsync();
        await page.Button("Start session").ClickAsync();
        await page.Field("Patient code").FillAsync("P-17");
        await page.Field("Systolic").FillAsync("138");
        await page.GetByLabel("Graft").CheckAsync();
        await page.Form().Button("Start").ClickAsync();
        await page.NewPatient().ClickAsync();
        await Expect(page.Locator(".who")).ToContainTextAsync("P-17Graft1:25");

        await Expect(page.Bar()).ToContainTextAsync("Pressure may fall");
        await page.HearAsync(3);
        await Expect(page.Card("Risk")).ToContainTextAsync("%of going under the limit");
        await Expect(page.Card("Live signals").Locator("svg[role=img] path.mark.dot").First).ToBeVisibleAsync();
        await Expect(page.Card("Live signals").Locator("svg[role=img] path[class*=wave-]")).ToHaveCountAsync(4);
        await Expect(page.Card("This session").Locator("svg[role=img] path.band")).ToBeVisibleAsync();

        await page.Button("Cuff reading").ClickAsync();
        await page.Field("Systolic").FillAsync("76");
        await page.Field("Diastolic").FillAsync("44");
        await page.Form().Button("Save").ClickAsync();
        await Expect(page.Card("Last cuff reading")).ToContainTextAsync("76/44");
        await Expect(page.Card("Last cuff reading").Locator(".tag")).ToHaveTextAsync(new Regex("Accepted|Rejected"));
        await Expect(page.Bar().Locator("li").First).ToContainTextAsync("!!!Chair 7Low pressure");
        await page.HearAsync(10);
        await Tab.AssertAccessibleAsync(page);

        await page.Bar().Button("Acknowledge: Chair 7, Low pressure").ClickAsync();
        await Expect(page.Bar().Locator("li", new() { HasText = "Low pressure" })).ToContainTextAsync("Acknowledged");
        await page.HearAsync(3);
        await page.Button("Note action").ClickAsync();
        await page.Field("Volume").FillAsync("200");
        await page.Form().Button("Saline").ClickAsync();
        await Expect(page.Card("Readings and actions")).ToContainTextAsync("Saline, 200 mL");

        await page.Link("Chairs").ClickAsync();
        await Expect(page.Tile("7")).ToContainTextAsync("Go to the patient. Cuff reading 76/44 is under the limit of 90 mmHg.");
        await Expect(page.Tile("7")).ToContainTextAsync("Simulated");
        await page.Tile("7").ClickAsync();
        await Expect(page.Card("Readings and actions")).ToContainTextAsync("Saline, 200 mL");
        await page.Button("End session").ClickAsync();
        await page.Form().Button("End session").ClickAsync();
        await Expect(page.Bar()).ToHaveTextAsync("No active alarms");
        await page.HearAsync(0);

        await web.WaitForAsync("/api/v1/sessions", IsWhole);
        await page.Link("History").ClickAsync();
        await SearchAsync(page, "P-18", "Nothing matches");
        string? started = (string?)(await web.ListAsync("/api/v1/sessions"))[0]["started"];
        string day = await page.EvaluateAsync<string>("iso => new Date(iso).toLocaleDateString('sv')", started);
        await page.GetByLabel("Day").FillAsync(day);
        await SearchAsync(page, "P-17", "1 h 2");
        IPage report = await page.Context.RunAndWaitForPageAsync(() => page.Link("Open report").ClickAsync());
        string[] reported =
        [
            "P-17", "Lowest reading76/44", "Saline, 200 mL", "Low pressure: acknowledged", "Pressure may fall",
            "Session ended", "Ran on ring.",
        ];
        foreach (string text in reported)
            await Expect(report.Locator("main")).ToContainTextAsync(text);
        await Expect(report.Locator(".notes")).ToHaveCountAsync(0);

        await page.Link("Alarm log").ClickAsync();
        await page.Link("Every change").ClickAsync();
        ILocator changes = page.Locator("tr", new() { HasText = "Low pressure" }).Locator(".change small");
        await Expect(changes).ToHaveTextAsync(["Cleared", "Acknowledged", "Raised"]);
        Assert.All(tab.Requests, url => Assert.StartsWith(web.Http.BaseAddress!.AbsoluteUri, url));
        Assert.Empty(tab.Faults);
    }

    [Fact]
    [Trait("kind", "long")]
    public async Task Every_job_can_be_done_by_keyboard_and_a_slip_is_refused_beside_its_field()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        await using TestChair chair = await TestChair.StartAsync(gateway.Broker, "c", change: usual => usual with { AutoStart = false, HeadStartS = 20 });
        await using Tab tab = await chromium.OpenStationAsync(gateway.Settings.Listen);
        IPage page = tab.Page;
        async Task FillAsync(string button, string keys, bool isNewPatient = false)
        {
            await page.Button(button).KeyAsync();
            await TypeAsync(keys);
            if (isNewPatient)
                await page.NewPatient().KeyAsync();
            await Expect(page.Form()).ToHaveCountAsync(0);
        }

        async Task TypeAsync(string keys)
        {
            foreach (string key in keys.Split(' '))
                await (char.IsUpper(key[0]) ? page.Keyboard.PressAsync(key) : page.Keyboard.TypeAsync(key));
        }

        await page.Tile("c").GetByRole(AriaRole.Link).KeyAsync();
        await FillAsync("Start session", "p1 Tab 140 Tab Tab ArrowLeft ArrowLeft Enter", isNewPatient: true);
        await Expect(page.Card("Live signals").Locator("svg[role=img] path.ring").First).ToBeVisibleAsync();
        await gateway.Web.WaitForAsync(Web.Chair, view => (double?)view["features"]?["time_s"] >= 20);

        await page.Button("Cuff reading").KeyAsync();
        foreach ((string systolic, string diastolic, string field, string fault) in ((string, string, string, string)[])
        [
            ("1200", "", "Systolic", "from 30 to 300"), ("12o", "80", "Systolic", "whole number"),
            ("1e2", "", "Systolic", "whole number"), ("80", "120", "Diastolic", "under the systolic"),
        ])
        {
            await page.Field("Systolic").FillAsync(systolic);
            await page.Field("Diastolic").FillAsync(diastolic);
            await TypeAsync("Enter");
            await Expect(page.Field(field)).ToHaveAccessibleDescriptionAsync(new Regex(fault));
            await Expect(page.Field(field)).ToBeFocusedAsync();
            await Expect(page.Field("Systolic")).ToHaveValueAsync(systolic);
            await Expect(page.Field("Diastolic")).ToHaveValueAsync(diastolic);
        }

        await Tab.AssertAccessibleAsync(page);
        await TypeAsync("Escape");
        await Expect(page.Button("Cuff reading")).ToBeFocusedAsync();
        await FillAsync("Cuff reading", "83 Enter");
        await page.Card("Last cuff reading").Button("Accept 83").KeyAsync();
        await Expect(page.Card("Last cuff reading")).ToContainTextAsync("Included by the nurse.");
        await page.Card("Last cuff reading").Button("Reject 83").KeyAsync();
        await Expect(page.Card("Last cuff reading").Locator(".tag")).ToHaveTextAsync("Rejected");
        await FillAsync("Pause", "Tab Tab Enter");
        await page.Button("End pause").KeyAsync();
        await page.Bar().Button("Acknowledge: c, Low pressure").KeyAsync();
        await Expect(page.Bar()).ToContainTextAsync("Acknowledged");
        await page.Card("Last cuff reading").Button("Withdraw 83").KeyAsync();
        await page.Form().Button("Withdraw").KeyAsync();
        await Expect(page.Bar()).ToHaveTextAsync("No active alarms");
        await FillAsync("Limit 90", "Control+A 100 Enter");
        await FillAsync("Note action", "Tab Tab cramp Enter Tab Tab Tab Enter");
        await FillAsync("p1", "Control+A p2 Enter", isNewPatient: true);

        await page.Locator(".timeline").TabToAsync();
        await TypeAsync("Shift+ArrowLeft");
        await Expect(page.Locator(".timeline .moment")).ToContainTextAsync("0:13:30");
        string[] cursorPlaces = await page.Locator(".timeline path.cursor").EvaluateAllAsync<string[]>(
            "lines => lines.filter(line => line.getBBox().height).map(line => line.getAttribute('d').split(' ')[0])");
        Assert.Single(cursorPlaces.Distinct());
        await page.Button("End session").KeyAsync();
        await page.Form().Button("End session").KeyAsync();

        JsonNode session = (await gateway.Web.WaitForAsync("/api/v1/sessions", IsWhole))["items"]![0]!;
        List<JsonNode> events = await gateway.Web.ListAsync($"{Web.Chair}/sessions/{session["session"]}/events");
        string[] members = ["type", "state", "patient_code", "access", "systolic_mmhg", "override", "duration_s", "action", "note"];
        Assert.Equal(
            [
                "session started p1 graft", "cuff 140", "cuff 83", "cuff 83 include", "cuff 83 exclude",
                "pause_audio 60", "pause_audio 0", "alarm acknowledged", "cuff 83 withdraw",
                "limits 100", "action reclined cramp", "patient p2", "session ended",
            ],
            events.Where(each => (string?)each["by"] is not (null or "gateway") && (string?)each["state"] != "cleared")
                .Select(each => string.Join(' ', members.Select(name => each[name]).OfType<JsonNode>())));

        await page.Link("History").KeyAsync();
        await page.GetByRole(AriaRole.Combobox).TabToAsync();
        await TypeAsync("ArrowDown Tab Enter");
        await Expect(page).ToHaveURLAsync(new Regex("chair=u%2Fc$"));
        IPage report = await page.Context.RunAndWaitForPageAsync(() => page.Link("Open report").KeyAsync());
        await Expect(report).ToHaveTitleAsync($"Session report: {session["session"]}");
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Nothing_shows_as_done_until_the_chair_answers_and_a_lost_answer_does_not_double_a_reading()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        await using TestChair chair = await TestChair.StartAsync(gateway.Broker, "c");
        await using Tab tab = await chromium.OpenStationAsync(gateway.Settings.Listen, "/#/chair/u/c");
        IPage page = tab.Page;
        var held = new TaskCompletionSource<IRoute>(TaskCreationOptions.RunContinuationsAsynchronously);
        await page.RouteAsync("**/commands", held.SetResult, new() { Times = 1 });

        await page.Button("Cuff reading").ClickAsync();
        await page.Field("Systolic").FillAsync("121");
        await page.Form().Button("Save").DblClickAsync();
        await Expect(page.Form()).ToContainTextAsync("Waiting for an answer");
        await Expect(page.GetByRole(AriaRole.Status)).ToBeEmptyAsync();

        // The chair applies it, and the answer never comes.
        IRoute route = await held.Task;
        Assert.True((await route.FetchAsync()).Ok);
        await route.AbortAsync();
        await Expect(page.Form()).ToContainTextAsync("Not confirmed.");
        await Expect(page.Field("Systolic")).ToHaveValueAsync("121");
        await page.Form().Button("Save").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("reading 121 saved.");

        // A form that outlives its session reaches nobody.
        await page.Button("Cuff reading").ClickAsync();
        await page.Field("Systolic").FillAsync("121");
        await gateway.Web.CommandAsync("{'type': 'stop'}");
        await Expect(page.Locator(".session")).ToHaveCountAsync(0);
        await Expect(page.Form()).ToContainTextAsync("Not done. The session has ended since this form was opened.");
        await Expect(page.Form().Button("Save")).ToBeDisabledAsync();

        JsonNode session = (await gateway.Web.WaitForAsync("/api/v1/sessions", IsWhole))["items"]![0]!;
        Assert.Single(await gateway.Web.ListAsync($"{Web.Chair}/sessions/{session["session"]}/events"), each => (double?)each["systolic_mmhg"] == 121);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task A_corrected_patient_code_moves_the_earlier_sessions_that_a_chair_shows()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        await using TestChair chair = await TestChair.StartAsync(gateway.Broker, "c", change: usual => usual with { AutoStart = false, Speed = 10 });
        await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);
        await gateway.Web.CommandAsync("{'type': 'start', 'patient_code': 'mistyped', 'systolic_mmhg': 84}");
        await gateway.Web.WaitForAsync(Web.Chair, view => view["features"] is not null);
        await gateway.Web.CommandAsync("{'type': 'stop'}");
        await gateway.Web.WaitForAsync("/api/v1/sessions", IsWhole);
        await using Tab tab = await chromium.OpenStationAsync(gateway.Settings.Listen, "/#/history");
        IPage page = tab.Page;
        async Task CorrectAsync(string button, string code)
        {
            await page.Button(button).ClickAsync();
            await page.Field("Patient code").FillAsync(code);
            await page.Form().Button("Save").ClickAsync();
        }

        await CorrectAsync("Correct the patient code", "p1");
        await page.NewPatient().ClickAsync();
        await Expect(page.Locator("[data-heading='Patient code']")).ToHaveTextAsync("p1");
        await gateway.Web.CommandAsync("{'type': 'start', 'patient_code': 'p2', 'systolic_mmhg': 104}");
        await page.Link("Chairs").ClickAsync();
        await Expect(page.Tile("c")).ToContainTextAsync(new Regex(@"next in \d+ min.*Risk\d+%"));
        await page.Tile("c").ClickAsync();
        await Expect(page.Card("Risk")).ToContainTextAsync("No earlier session is known.");
        await CorrectAsync("p2", "p1");
        await Expect(page.Card("Risk").Locator("li")).ToHaveTextAsync(["Under the limit: 84"]);
        Assert.Empty(tab.Faults);
    }

    private static bool IsWhole(JsonNode sessions) => sessions["items"]!.AsArray().Any(session => (bool)session!["complete"]!);

    private static async Task SearchAsync(IPage page, string patientCode, string expected)
    {
        await page.GetByRole(AriaRole.Search).GetByLabel("Patient code").FillAsync(patientCode);
        await page.Button("Search").ClickAsync();
        await Expect(page.Locator(".results")).ToContainTextAsync(expected);
    }
}

using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeIdh.Messaging;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

/// <summary>What a nurse enters reaches the patient whom she meant, once.</summary>
[Collection<BrowserTests>]
public sealed class RightPatientTests(Chromium chromium) : StationTest(chromium)
{
    [Fact]
    public async Task A_form_on_a_page_that_has_not_heard_of_the_next_patient_cannot_reach_them()
    {
        await StartChairAsync("c");
        await CommandAsync("{'type': 'start', 'patient_code': 'first'}");
        IPage page = await OpenPhoneAsync("/#/chair/u/c");
        await page.Button("Cuff reading").ClickAsync();
        await Expect(page.Form()).ToContainTextAsync("first");
        await page.Field("Systolic").FillAsync("84");

        // The request is held up on its way, for as long as it takes to change patients.
        var held = new TaskCompletionSource<IRoute>(TaskCreationOptions.RunContinuationsAsynchronously);
        await page.RouteAsync("**/commands", held.SetResult, new() { Times = 1 });
        await page.Form().Button("Save").ClickAsync();
        IRoute route = await held.Task;
        await CommandAsync("{'type': 'stop'}");
        await CommandAsync("{'type': 'start', 'patient_code': 'second', 'systolic_mmhg': 131}");
        await route.ContinueAsync();

        await Expect(page.Form()).ToContainTextAsync("Not done. The session has ended since this form was opened.");
        await Expect(page.Form().Button("Save")).ToBeDisabledAsync();
        await page.Form().Button("Close").ClickAsync();
        await Expect(page.Card("Last cuff reading")).ToContainTextAsync("131");
        await Expect(page.Bar()).Not.ToContainTextAsync("Low pressure");
    }

    [Fact]
    public async Task A_refusal_after_a_lost_answer_never_says_not_done_and_the_reading_is_entered_once()
    {
        await StartChairAsync("c");
        await CommandAsync("{'type': 'start'}");
        IPage page = await OpenPhoneAsync("/#/chair/u/c");
        async Task EnterAsync()
        {
            await page.Button("Cuff reading").ClickAsync();
            await page.Field("Systolic").FillAsync("121");
            await page.Form().Button("Save").ClickAsync();
        }

        var offline = new RouteFulfillOptions { Status = 409, Json = new { error = "The chair is offline." } };
        int tries = 0;
        await page.RouteAsync("**/commands", route => Interlocked.Increment(ref tries) switch
        {
            1 => LoseTheAnswerAsync(route),
            2 => route.FulfillAsync(offline),
            _ => route.ContinueAsync(),
        });
        await EnterAsync();
        await Expect(page.Form()).ToContainTextAsync("Not confirmed.");

        await page.Form().Button("Save").ClickAsync();
        await Expect(page.Form())
            .ToContainTextAsync("Not confirmed. The chair is offline. The first try may have worked.");

        // Even in a new form, it is the same command.
        await page.Form().Button("Cancel").ClickAsync();
        await EnterAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("reading 121 saved.");
        await CommandAsync("{'type': 'stop'}");
        JsonNode session = await WaitForWholeSessionAsync("c");
        List<JsonNode> events = await Web.ListAsync($"{PathOf("c")}/sessions/{session["session"]}/events");
        Assert.Single(events, each => (double?)each["systolic_mmhg"] == 121);
    }

    [Fact]
    public async Task An_empty_code_a_near_miss_and_a_code_in_another_chair_are_each_questioned()
    {
        await StartChairAsync("c");
        await StartChairAsync("d");
        await CommandAsync("{'type': 'start', 'patient_code': 'R1', 'systolic_mmhg': 120}", "d");
        await CommandAsync("{'type': 'stop'}", "d");
        await WaitForWholeSessionAsync("d");
        await CommandAsync("{'type': 'start', 'patient_code': 'R2'}", "d");
        IPage page = await OpenPhoneAsync("/#/chair/u/c");
        async Task StartAsync(string code, string question)
        {
            await page.Field("Patient code").FillAsync(code);
            await page.Form().Button("Start").ClickAsync();
            await Expect(page.Form().GetByRole(AriaRole.Alert)).ToContainTextAsync(question);
        }

        await page.Button("Start session").ClickAsync();
        await StartAsync("", "There is no patient code");
        await StartAsync("R2", "R2 is in session at d already.");
        await StartAsync("r1", "r1 is a new code, but R1 is known.");
        await page.InspectAsync("question");
        Assert.Null((await Web.GetAsync(PathOf("c")))!["session"]);

        await page.Form().Button("Use R1").ClickAsync();
        await Expect(page.Locator(".who").Button("R1")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_access_a_reading_before_dialysis_and_a_note_can_each_be_put_right_and_the_limit_is_seen_to_follow()
    {
        await StartChairAsync("c");
        IPage page = await OpenPhoneAsync("/#/chair/u/c");
        await page.Button("Start session").ClickAsync();
        await page.Field("Patient code").FillAsync("R1");
        await page.Field("Systolic").FillAsync("172");
        await page.InspectAsync("start");
        await page.Form().Button("Start").ClickAsync();
        await page.NewPatient().ClickAsync();
        await page.Button("Access unknown").ClickAsync();
        await page.Field("Catheter").CheckAsync();
        await page.Form().Button("Save").ClickAsync();
        await Expect(page.Button("Catheter")).ToBeVisibleAsync();

        ILocator journal = page.Card("Readings and actions");
        await Expect(page.Button("Limit 100")).ToBeVisibleAsync();
        await journal.Button("Withdraw 172").ClickAsync();
        await Expect(page.Form()).ToContainTextAsync("The limit follows the reading before dialysis");
        await page.Form().Button("Withdraw").ClickAsync();
        await Expect(page.Locator(".session .notice")).ToContainTextAsync("Limit set to 90 mmHg.");
        await journal.Button("Mend 172").ClickAsync();
        await page.Field("Systolic").FillAsync("162");
        await page.Form().Button("Save").ClickAsync();
        await Expect(page.Locator(".session .notice")).ToContainTextAsync("Limit set to 100 mmHg.");
        await Expect(journal.Locator("li", new() { HasText = "Before162" })).ToHaveCountAsync(1);

        await CommandAsync("{'type': 'action', 'action': 'saline', 'volume_ml': 2000}");
        await journal.Button("Withdraw Saline").ClickAsync();
        await page.Form().Button("Withdraw").ClickAsync();
        await Expect(journal.Locator("s").First).ToContainTextAsync("Saline, 2000 mL");
        await page.InspectAsync("mended");
    }

    [Fact]
    public async Task Two_chairs_with_one_id_are_both_shown_and_each_takes_only_its_own_reading()
    {
        await StartChairAsync("c");
        await CommandAsync("{'type': 'start', 'patient_code': 'first', 'systolic_mmhg': 140}");
        IPage page = await OpenPhoneAsync();
        await StartChairAsync("c");
        await Web.WaitForAsync(PathOf("c"), view => view["alarms"]!.ToJsonString().Contains("duplicate_id"));
        ILocator busy = page.Locator(".tile", new() { HasText = "first" });
        ILocator vacant = page.Locator(".tile").Filter(new() { HasNotText = "first" });
        await Expect(busy).ToContainTextAsync(new Regex(@"c \([AB]\).*140"));
        await Expect(vacant).ToContainTextAsync("Two chairs share this id");
        await page.InspectAsync("twins");
        Assert.Equal(HttpStatusCode.Conflict, (await Web.CommandAsync("{'type': 'cuff', 'systolic_mmhg': 70}")).Status);

        // Each is connected only in turn, so a try may go unanswered.
        async Task SubmitAsync(string button, ILocator? firstPress = null)
        {
            ILocator sender = page.Form().Button(button);
            do
            {
                await (firstPress ?? sender).ClickAsync();
                firstPress = null;
                await Expect(page.Locator("form.waiting")).ToHaveCountAsync(0);
            }
            while (await page.Form().GetByText("Not confirmed").IsVisibleAsync() && await sender.IsEnabledAsync());
            await page.Keyboard.PressAsync("Escape");
        }

        await vacant.ClickAsync();
        await page.Button("Start session").ClickAsync();
        await page.Field("Patient code").FillAsync("second");
        await page.Form().Button("Start").ClickAsync();
        await SubmitAsync("Start", firstPress: page.NewPatient());
        await page.Button("Cuff reading").ClickAsync();
        await page.Field("Systolic").FillAsync("84");
        await SubmitAsync("Save");

        await page.Link("Chairs").ClickAsync();
        await Expect(vacant).ToContainTextAsync(new Regex("second.*84.*Low pressure"));
        await Expect(busy.Locator(".cuff b")).ToHaveTextAsync("140");
        await Expect(busy).Not.ToContainTextAsync("Low pressure");
    }

    [Fact]
    public async Task A_cut_off_chair_stays_red_through_a_restart_can_be_seen_to_and_obeys_when_it_returns()
    {
        using var cable = new Cable(Gateway.Broker.Port);
        await StartChairAsync("c", new BrokerAddress("127.0.0.1", cable.Port));
        await CommandAsync("{'type': 'start', 'patient_code': 'wrong'}");
        await CommandAsync("{'type': 'cuff', 'systolic_mmhg': 84, 'diastolic_mmhg': 51}");
        await Web.WaitForAsync("/api/v1/alarms", log => log.ToJsonString().Contains("low_pressure"));
        await Web.WaitForAsync(PathOf("c"), view => view["info"]!["cuff"] is not null && view["time_s"] is not null);
        cable.PullOut();
        await Gateway.StopAsync();
        Clock.Skip(370);
        await Gateway.RestartAsync();

        IPage page = await OpenPhoneAsync();
        await Expect(page.Tile("c")).ToContainTextAsync("84/51Cuff, 6 min ago");
        await page.HearAsync(10);
        await page.InspectAsync("dead");
        await page.Bar().Button("Acknowledge: c, Low pressure").ClickAsync();
        await Expect(page.Bar().Locator("li.high")).ToContainTextAsync("Acknowledged");

        await page.Tile("c").ClickAsync();
        await page.Button("wrong").ClickAsync();
        await page.Field("Patient code").FillAsync("right");
        await page.Form().Button("Save").ClickAsync();
        await page.NewPatient().ClickAsync();
        await Expect(page.Locator(".who")).ToContainTextAsync("right");
        await page.Button("End session").ClickAsync();
        await Expect(page.Form()).ToContainTextAsync("The chair is offline");
        await page.Form().Button("End session").ClickAsync();
        await Expect(page.Button("Start session")).ToBeVisibleAsync();
        await page.HearAsync(0);

        cable.PlugIn();
        Assert.Equal("right", (string?)(await WaitForWholeSessionAsync("c"))["patient_code"]);
    }

    private static async Task LoseTheAnswerAsync(IRoute route)
    {
        await route.FetchAsync();
        await route.AbortAsync();
    }

    private async Task<JsonNode> WaitForWholeSessionAsync(string chair)
    {
        static bool IsWhole(JsonNode page) => page["items"]!.AsArray().Any(session => (bool)session!["complete"]!);
        return (await Web.WaitForAsync($"{PathOf(chair)}/sessions", IsWhole))["items"]![0]!;
    }
}

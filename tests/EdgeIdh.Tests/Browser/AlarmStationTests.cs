using System.Text.RegularExpressions;
using EdgeIdh.Messaging;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

/// <summary>What the station sounds and shows when something is wrong with a patient, a chair, the gateway or the browser.</summary>
[Collection<BrowserTests>]
public sealed class AlarmStationTests(Chromium chromium) : IAsyncLifetime
{
    private const string LowReading = "{'type': 'cuff', 'systolic_mmhg': 76}";

    private TestGateway _gateway = null!;

    public async ValueTask InitializeAsync() => _gateway = await TestGateway.StartAsync();

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task A_chair_that_falls_silent_is_struck_out_sounds_and_comes_back()
    {
        using var cable = new Cable(_gateway.Broker.Port);
        await using TestChair lost = await StartChairAsync("c", new BrokerAddress("127.0.0.1", cable.Port));
        await using TestChair other = await StartChairAsync("d");
        await using Tab tab = await chromium.OpenStationAsync(_gateway.Settings.Listen);
        IPage page = tab.Page;
        await Expect(page.Tile("d")).ToBeVisibleAsync();
        LocatorBoundingBoxResult place = (await page.Tile("d").BoundingBoxAsync())!;

        cable.PullOut();
        await Expect(page.Tile("c")).ToContainTextAsync("Chair offline");
        await Expect(page.Tile("c").Locator(".cuff b")).ToHaveCSSAsync("text-decoration-line", "line-through");
        await Expect(page.Tile("d").Locator(".cuff b")).ToHaveCSSAsync("text-decoration-line", "none");
        Assert.Equivalent(place, await page.Tile("d").BoundingBoxAsync());
        await page.HearAsync(3);
        await Tab.AssertAccessibleAsync(page);
        await page.Bar().Button("Acknowledge: c, Chair offline").ClickAsync();
        await page.HearAsync(0);

        await page.Tile("c").ClickAsync();
        await page.Button("Limit").ClickAsync();
        await page.Form().Button("Set limit").ClickAsync();
        await Expect(page.Form()).ToContainTextAsync("Not done. The chair is offline");
        await page.Form().Button("Cancel").ClickAsync();

        cable.PlugIn();
        await Expect(page.Locator(".session")).Not.ToHaveClassAsync(new Regex("is-stale"));
        await Expect(page.Bar()).ToHaveTextAsync("No active alarms");
        await Expect(page.Locator(".span", new() { HasText = "Link lost" })).ToHaveCountAsync(1);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task A_silent_gateway_is_announced_within_15_s_and_the_page_recovers_unaided()
    {
        await using TestChair chair = await StartChairAsync("c");
        using var cable = new Cable(_gateway.Settings.Listen.Port);
        await using Tab tab = await chromium.OpenAsync();
        IPage page = tab.Page;
        await page.FitEarAsync();
        await page.Clock.InstallAsync();
        await page.GotoAsync($"http://127.0.0.1:{cable.Port}/");
        await page.Locator("#masthead time").ClickAsync();
        await Expect(page.Tile("c").Locator(".cuff")).ToContainTextAsync("just now");

        // One real second, for what is already on its way, and 14 on the page's own clock.
        cable.PullOut();
        await Task.Delay(1000, TestContext.Current.CancellationToken);
        await page.Clock.RunForAsync(14_000);
        Assert.Contains("No contact with the gateway.", await page.GetByRole(AriaRole.Alert).InnerTextAsync());
        string[] decorations = await page.Locator(".values b")
            .EvaluateAllAsync<string[]>("values => values.map(value => getComputedStyle(value).textDecorationLine)");
        Assert.Equal(["line-through"], decorations.Distinct());
        await Expect(page.Bar()).ToContainTextAsync("Alarms unknown");
        await page.HearAsync(3);
        await page.Bar().Button("Pause sound here").ClickAsync();
        await page.HearAsync(0);
        await page.Clock.FastForwardAsync(121_000);
        await page.HearAsync(3);

        // It comes back as a new process would, to an alarm that was raised meanwhile.
        await _gateway.Web.CommandAsync(LowReading);
        await _gateway.RestartAsync();
        cable.PlugIn();
        await Expect(page.Bar()).ToContainTextAsync("Low pressure");
        await Expect(page.GetByRole(AriaRole.Alert)).ToBeEmptyAsync();
        await Expect(page.Tile("c").Locator(".cuff b")).ToHaveCSSAsync("text-decoration-line", "none");
        await page.HearAsync(10);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task While_the_browser_blocks_sound_a_banner_says_so_and_one_tap_ends_it()
    {
        await using TestChair chair = await StartChairAsync("c");
        await _gateway.Web.CommandAsync(LowReading);
        await using Tab tab = await chromium.OpenAsync();
        IPage page = tab.Page;
        await page.FitEarAsync();

        // Looking at a page counts as a gesture, so nothing looks until it has tried to sound.
        await page.RunAndWaitForConsoleMessageAsync(
            () => page.GotoAsync(_gateway.Settings.Listen.AbsoluteUri),
            new() { Predicate = message => message.Text == "sound started" });
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("Alarm sound is off.");
        await page.HearAsync(0);
        await page.GetByRole(AriaRole.Alert).Button("Turn sound on").ClickAsync();
        await page.HearAsync(10);
        await Expect(page.GetByRole(AriaRole.Alert)).ToBeEmptyAsync();
    }

    [Fact]
    public async Task A_pause_holds_in_two_browsers_and_through_a_reload_until_a_new_alarm_breaks_it()
    {
        await using TestChair chair = await StartChairAsync("c"), other = await StartChairAsync("d");
        await using Tab desk = await chromium.OpenStationAsync(_gateway.Settings.Listen);
        await using Tab wall = await chromium.OpenStationAsync(_gateway.Settings.Listen);
        Task BothHearAsync(int pulses) => Task.WhenAll(desk.Page.HearAsync(pulses), wall.Page.HearAsync(pulses));
        await _gateway.Web.CommandAsync("{'type': 'cuff', 'systolic_mmhg': 95}");
        await _gateway.Web.CommandAsync(LowReading, "/api/v1/units/u/chairs/d");
        await BothHearAsync(10);

        await desk.Page.Bar().Button("Pause sound").ClickAsync();
        await BothHearAsync(0);
        await wall.Page.ReloadAsync();
        await wall.Page.Locator("#masthead time").ClickAsync();
        await Expect(wall.Page.Bar()).ToContainTextAsync(new Regex(@"Low pressure.*Paused [0-2]:\d\d"));
        await Expect(wall.Page.GetByRole(AriaRole.Alert)).ToBeEmptyAsync();
        await BothHearAsync(0);

        // Another chair's alarm sounds through it, and a new one at the paused chair ends it.
        await _gateway.Web.CommandAsync("{'type': 'limits', 'systolic_mmhg': 100}");
        await BothHearAsync(10);
        await wall.Page.Bar().Button("Acknowledge: c, Low pressure").ClickAsync();
        await _gateway.Web.CommandAsync("{'type': 'acknowledge'}");
        await _gateway.Web.CommandAsync("{'type': 'acknowledge'}", "/api/v1/units/u/chairs/d");
        await BothHearAsync(0);
        await Expect(desk.Page.Tile("d")).ToContainTextAsync("Sound paused");
        await _gateway.Web.CommandAsync("{'type': 'cuff', 'systolic_mmhg': 70}", "/api/v1/units/u/chairs/d");
        await BothHearAsync(10);
        await Expect(desk.Page.Tile("d")).Not.ToContainTextAsync("Sound paused");
        Assert.Empty(desk.Faults.Concat(wall.Faults));
    }

    [Fact]
    public async Task A_double_tap_does_not_acknowledge_the_alarm_that_moves_under_the_finger()
    {
        await using TestChair chair = await StartChairAsync("c"), other = await StartChairAsync("d");
        await _gateway.Web.CommandAsync(LowReading);
        await _gateway.Web.CommandAsync(LowReading, "/api/v1/units/u/chairs/d");
        await using Tab tab = await chromium.OpenStationAsync(_gateway.Settings.Listen);
        IPage page = tab.Page;
        await Expect(page.Bar().Locator(".high.raised")).ToHaveCountAsync(2);

        await page.Bar().Button("Acknowledge: c, Low pressure").ClickAsync();
        await Expect(page.Bar().Locator(".high.raised")).ToHaveCountAsync(1);
        await Expect(page.Bar().Locator("button:hover")).ToHaveAccessibleNameAsync("Acknowledge: d, Low pressure");
        await page.Mouse.DownAsync(new() { ClickCount = 2 });
        await page.Mouse.UpAsync(new() { ClickCount = 2 });

        await page.Bar().Button("Pause sound").KeyAsync();
        await Expect(page.Tile("d")).ToContainTextAsync("Sound paused");
        await Expect(page.Bar().Locator(".high.raised")).ToHaveCountAsync(1);
    }

    private async Task<TestChair> StartChairAsync(string id, BrokerAddress? broker = null)
    {
        TestChair chair = await TestChair.StartAsync(broker ?? _gateway.Broker, id);
        await _gateway.Web.WaitForAsync($"/api/v1/units/u/chairs/{id}", view => view["info"]?["cuff"] is not null);
        return chair;
    }
}

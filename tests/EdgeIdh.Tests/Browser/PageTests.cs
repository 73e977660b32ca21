using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

/// <summary>Every page and every state of a tile, on chairs that the test plays over MQTT.</summary>
[Collection<BrowserTests>]
public sealed class PageTests(Chromium chromium)
{
    private const string Markup = "<img src=x onerror=alert(1)></script><b>&amp;";

    [Fact]
    public async Task Every_page_is_accessible_fits_a_phone_names_each_state_and_shows_markup_as_text()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Dashboard mqtt = await Dashboard.ConnectAsync(gateway.Broker.Port);
        (string Id, string Says, Played Chair)[] unit =
        [
            ("1", "Monitoring", new()),
            ("2", "Warming up", new(TimeS: 60)),
            ("3", "Risk unknown", new(Risk: null)),
            ("4", "No session", new(Session: null)),
            ("5", "Stale", new(FeaturesAgeS: 60)),
            ("6", "Offline", new(Session: null, Online: false)),
            ("7", "Risk raisedIt is near the limit. Finger pulse halved.", new(Risk: 0.3)),
            ("8", "!!!Low pressure", new(Alarm: ("low_pressure", "high", "raised"))),
            ("9", "!!Pressure may fall", new(Alarm: ("idh_forecast", "medium", "raised"))),
            ("10", "!An alarm of a later version", new(Alarm: ("an_alarm_of_a_later_version", "low", "raised"))),
            ("11", "Acknowledged", new(Alarm: ("low_pressure", "high", "acknowledged"))),
            ("12", "Monitoring", new(CuffAheadOfFeaturesS: 600)),
        ];
        using var done = new CancellationTokenSource();
        Task playing = Task.Run(async () =>
        {
            for (int round = 0; !done.IsCancellationRequested; round++, await Task.Delay(2000))
                await Task.WhenAll(unit.Select(each => each.Chair.SayAsync(mqtt, each.Id, round)));
        }, TestContext.Current.CancellationToken);

        await using Tab tab = await chromium.OpenStationAsync(gateway.Settings.Listen);
        IPage page = tab.Page;
        foreach ((string id, string says, _) in unit)
            await Expect(page.Tile(id).Locator(".status")).ToContainTextAsync(says);
        string[] keys = await page.Locator(".tile").EvaluateAllAsync<string[]>("tiles => tiles.map(tile => tile.dataset.key)");
        Assert.Equal(unit.Select(each => $"u/{each.Id}"), keys);
        await Expect(page.Bar().Locator(".sign")).ToHaveTextAsync(["!!!", "!!!", "!!", "!"]);
        await Expect(page.Tile("3").Locator(".risk b")).ToHaveTextAsync("–");
        await Expect(page.Tile("12").Locator(".risk b")).ToHaveTextAsync("–");
        await Expect(page.Tile("1"))
            .ToContainTextAsync(new Regex(@"128/70Cuff, 1\d min ago · next in 1?\d minEstimate≈121Heart rate74Risk2%"));

        (string Path, string Shows)[] pages =
        [
            ("", Markup), ("chair/u/8", Markup), ("chair/u/4", "None yet."), ("history", Markup), ("alarms", Markup),
            ("fleet", "expires in 12 days"), ("units", "In session"),
        ];
        foreach ((string path, string shows) in pages)
        {
            await page.EvaluateAsync("path => location.hash = `#/${path}`", path);
            await Expect(page.GetByRole(AriaRole.Main)).ToContainTextAsync(shows);
            if (path == "chair/u/8")
            {
                await Expect(page.Card("Readings and actions")).ToContainTextAsync(Markup);
                await Expect(page.Card("Risk").Locator("li")).ToHaveTextAsync(["Under the limit: 84", "102"]);
                await Expect(page.Card("Other measures").Locator("dl")).ToHaveTextAsync("Later method0.0123mmHg");
                await Expect(page.Card("This session")).ToContainTextAsync("Later method");
                await Expect(page.GetByRole(AriaRole.Main)).Not.ToContainTextAsync("48%");
            }

            await Expect(page.Locator("img")).ToHaveCountAsync(1);
            foreach ((int width, ColorScheme theme) in ((int, ColorScheme)[])[(360, ColorScheme.Dark), (1280, ColorScheme.Light)])
            {
                await page.SetViewportSizeAsync(width, 800);
                await page.EmulateMediaAsync(new() { ColorScheme = theme });
                await Expect(page.Locator("html")).ToHaveAttributeAsync("data-theme", theme == ColorScheme.Dark ? "dark" : "light");
                await page.InspectAsync($"page-{path.Replace('/', '-')}-{width}");
                int[] overflows = await page.Locator("html, main")
                    .EvaluateAllAsync<int[]>("boxes => boxes.map(box => box.scrollWidth - box.clientWidth)");
                Assert.Equal([0, 0], overflows);
            }
        }

        await page.GotoAsync(new Uri(gateway.Settings.Listen, "/api/v1/units/u/chairs/8/sessions/s/report.html").AbsoluteUri);
        await Expect(page.Locator("td", new() { HasText = Markup })).ToHaveCountAsync(2);
        await Expect(page.Locator(".notes")).ToContainTextAsync("has not ended");
        await Expect(page.Locator(".facts")).ToContainTextAsync($"{Markup} (u / 8)");
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        await done.CancelAsync();
        await playing;
        Assert.Empty(tab.Faults);

        // Should markup ever get in, the policy would not run it.
        foreach (string url in (string[])[page.Url, gateway.Settings.Listen.AbsoluteUri])
        {
            IResponse response = (await page.GotoAsync(url))!;
            Assert.DoesNotContain("unsafe", await response.HeaderValueAsync("Content-Security-Policy"));
            await Assert.ThrowsAsync<PlaywrightException>(() => page.AddScriptTagAsync(new() { Content = "document.title = 'run'" }));
        }
    }

    [Fact]
    public async Task The_pages_refuse_a_foreign_host_or_origin()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        foreach (string path in (string[])["/", "/main.js", "/shared/chart.js", "/station.css"])
        {
            Assert.Equal(HttpStatusCode.OK, (await gateway.Web.SendAsync(HttpMethod.Get, path)).Status);
            Assert.Equal(HttpStatusCode.BadRequest, (await gateway.Web.SendAsync(HttpMethod.Get, path, null, ("Host", "elsewhere.example"))).Status);
            Assert.Equal(HttpStatusCode.Forbidden, (await gateway.Web.SendAsync(HttpMethod.Get, path, null, ("Origin", "http://elsewhere.example"))).Status);
        }

        Assert.Equal(HttpStatusCode.NotFound, (await gateway.Web.SendAsync(HttpMethod.Get, $"{Web.Chair}/sessions/none/report.html")).Status);
    }

    private sealed record Played(
        string? Session = "s",
        bool Online = true,
        double TimeS = 3600,
        double? Risk = 0.02,
        double FeaturesAgeS = 0,
        double CuffAheadOfFeaturesS = -600,
        (string Name, string Priority, string State)? Alarm = null)
    {
        public async Task SayAsync(Dashboard mqtt, string id, int round)
        {
            Task Say(string topic, object payload) => mqtt.PublishAsync($"edgeidh/v1/u/{id}/{topic}", JsonSerializer.SerializeToUtf8Bytes(payload));
            string? session = Session;
            double time_s = TimeS + 2 * round;
            var alarm = new
            {
                session,
                seq = 3,
                type = "alarm",
                time_s = 0,
                alarm = Alarm?.Name,
                priority = Alarm?.Priority,
                state = Alarm?.State,
                reason = Markup,
            };
            if (round == 0)
            {
                var cuff = new
                {
                    reading = 1,
                    time_s = TimeS + CuffAheadOfFeaturesS,
                    systolic_mmhg = 128,
                    diastolic_mmhg = 70,
                    verdict = "accepted",
                    reason = Markup,
                };
                await Say("info", new
                {
                    session,
                    name = id == "8" ? Markup : null,
                    source_kind = "simulated",
                    channels = new[] { new { role = "ppg" } },
                    limit_mmhg = 90,
                    patient_code = Markup + id,
                    cuff,
                });
                await Say("alarms", new { session, active = Alarm is null ? [] : new[] { alarm } });
                if (!Online)
                    await Say("status", new { online = false });
                if (Alarm is not null)
                {
                    await Say("events", new { session, seq = 1, type = "session", time_s = 0, state = "started", patient_code = Markup });
                    await Say("events", new { session, seq = 2, type = "action", time_s = 0, action = "other", note = Markup, by = "nurse" });
                    await Say("events", alarm);
                }
            }

            if (session is not null)
            {
                await Say("features", new
                {
                    session,
                    seq = 4 + round,
                    time_s = time_s - FeaturesAgeS,
                    risk = 0.48,
                    risk_threshold = 0.1,
                    cuff_risk = Risk,
                    cuff_risk_high = Risk > 0.1 ? 1 : 0,
                    cuff_due_cause = Risk > 0.1 ? "near_limit" : "routine",
                    cuff_due_reason = "It is near the limit.",
                    sensor_signs = Risk > 0.1 ? "Finger pulse halved." : null,
                    heart_rate_bpm = 74,
                    sbp_estimate_mmhg = 121,
                    cuff_due_s = TimeS + 700,
                    history_lowest_mmhg = "84 102",
                    later_method_mmhg = 0.01234,
                    uf_goal_ml = 2800,
                    uf_removed_ml = 1200,
                    uf_rate_ml_h = 700,
                    blood_volume_percent = 93.5,
                });
            }

            if (!Online)
                return;

            await Say("health", new
            {
                session,
                time_s,
                backlog = 0,
                certificate_days_left = 12,
                update_state = "downloading",
                update_version = "9.0.0",
                update_percent = 40,
            });
        }
    }
}

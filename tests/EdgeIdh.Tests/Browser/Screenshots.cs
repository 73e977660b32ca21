using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

/// <summary>Run by tests/screenshots.sh.</summary>
[Collection<BrowserTests>]
public sealed class Screenshots(Chromium chromium)
{
    [Fact(Explicit = true)]
    public async Task Of_the_demo_at_its_warning()
    {
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        using var demo = new Executable(["demo", "--speed", "1", "--listen", $"{web.Http.BaseAddress}"]);
        await web.WaitForAsync("/api/v1/units/demo/chairs/01-gradual-idh", view => (double?)view["time_s"] >= 83 * 60);
        await using Tab tab = await chromium.OpenStationAsync(web.Http.BaseAddress!);
        IPage page = tab.Page;
        Task ShootAsync(string name) => page.ScreenshotAsync(new()
        {
            Path = Path.Combine(Places.Repository, "docs", "images", name),
            Animations = ScreenshotAnimations.Disabled,
        });

        await page.SetViewportSizeAsync(1280, 780);
        await Expect(page.Tile("01-gradual-idh")).ToContainTextAsync("Pressure may fall");
        await Expect(page.GetByRole(AriaRole.Alert)).ToBeEmptyAsync();
        await ShootAsync("station.png");

        // Long enough for the traces to fill a sweep.
        await page.SetViewportSizeAsync(1280, 1040);
        await page.Tile("01-gradual-idh").ClickAsync();
        await Expect(page.Card("Live signals").Locator("svg[role=img] path.wave-1")).ToBeAttachedAsync();
        await Task.Delay(8000, TestContext.Current.CancellationToken);
        await ShootAsync("chair.png");

        await page.SetViewportSizeAsync(1280, 700);
        await page.Link("Patients").ClickAsync();
        await Expect(page.Locator(".lows").First).ToBeVisibleAsync();
        await ShootAsync("patients.png");

        await page.SetViewportSizeAsync(1280, 1400);
        await page.Locator("a.code").First.ClickAsync();
        await Expect(page.Locator(".pair svg[role=img] path.mark").First).ToBeVisibleAsync();
        await ShootAsync("patient.png");

        await page.Link("Quality").ClickAsync();
        await Expect(page.Locator("path.bar").First).ToBeVisibleAsync();
        await ShootAsync("quality.png");

        await page.SetViewportSizeAsync(1280, 700);
        await page.EvaluateAsync("location.hash = '#/alarms?priority=high'");
        await Expect(page.Locator(".change").First).ToBeVisibleAsync();
        await ShootAsync("alarm-log.png");
    }
}

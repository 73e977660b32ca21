using Microsoft.Playwright;

namespace EdgeIdh.Tests.Browser;

/// <summary>The station as a nurse finds, works and hears it.</summary>
internal static class StationPage
{
    // Counts the pulses in whatever is being played, from its samples.
    private const string Ear = """
        const playing = new Set();
        const { start, stop } = AudioBufferSourceNode.prototype;
        AudioBufferSourceNode.prototype.start = function () {
            playing.add(this);
            start.call(this);
            console.info('sound started');
        };
        AudioBufferSourceNode.prototype.stop = function () {
            playing.delete(this);
            stop.call(this);
        };
        const isAudible = source => source.loop && source.context.state === 'running';
        window.pulsesHeard = () => [...playing].filter(isAudible).reduce((pulses, { buffer }) => {
            let last = -Infinity;
            buffer.getChannelData(0).forEach((sample, i) => {
                if (Math.abs(sample) < 0.05) return;
                pulses += i - last > 0.04 * buffer.sampleRate;
                last = i;
            });
            return pulses;
        }, 0);
        """;

    public static async Task<Tab> OpenStationAsync(this Chromium chromium, Uri gateway, string path = "/")
    {
        Tab tab = await chromium.OpenAsync();
        await tab.Page.FitEarAsync();
        await tab.Page.GotoAsync(new Uri(gateway, path).AbsoluteUri);
        await tab.Page.Locator("#masthead time").ClickAsync();
        return tab;
    }

    public static Task FitEarAsync(this IPage page) => page.AddInitScriptAsync(Ear);

    /// <param name="pulses">In a burst: 10 for high, 3 for medium, 2 for low, and 0 for silence.</param>
    public static Task HearAsync(this IPage page, int pulses) =>
        Wait.UntilAsync(async () => await page.EvaluateAsync<int>("pulsesHeard()") == pulses, $"bursts of {pulses} pulses");

    public static ILocator Tile(this IPage page, string chair) => page.Locator($".tile[data-key$='/{chair}']");

    public static ILocator Bar(this IPage page) =>
        page.GetByRole(AriaRole.Region, new() { Name = "Active alarms" });

    public static ILocator Card(this IPage page, string title) =>
        page.GetByRole(AriaRole.Region, new() { Name = title, Exact = true });

    public static ILocator Form(this IPage page) => page.GetByRole(AriaRole.Dialog);

    public static ILocator Field(this IPage page, string label) => page.Form().GetByLabel(label);

    public static ILocator Button(this IPage page, string name) => page.GetByRole(AriaRole.Main).Button(name);

    public static ILocator Button(this ILocator within, string name) =>
        within.GetByRole(AriaRole.Button, new() { NameRegex = new($"^{name}") });

    /// <summary>Answers the question that a form asks of a code which no patient has yet.</summary>
    public static ILocator NewPatient(this IPage page) => page.Form().Button("Yes, a new patient");

    public static ILocator Link(this IPage page, string name) =>
        page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    /// <summary>Checks that the page is accessible, and saves its picture if STATION_PICTURES names a folder.</summary>
    public static async Task InspectAsync(this IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("STATION_PICTURES") is { } folder)
        {
            string path = Path.Combine(folder, $"{name}.png");
            await page.ScreenshotAsync(new() { Path = path, Animations = ScreenshotAnimations.Disabled });
        }

        await Tab.AssertAccessibleAsync(page);
    }

    /// <summary>Reaches it with the Tab key alone.</summary>
    public static async Task TabToAsync(this ILocator target)
    {
        await using IElementHandle element = await target.ElementHandleAsync();
        bool isBehind = await element.EvaluateAsync<bool>(
            "it => Boolean(it.compareDocumentPosition(document.activeElement) & Node.DOCUMENT_POSITION_FOLLOWING)");
        string key = isBehind ? "Shift+Tab" : "Tab";
        for (int presses = 0; !await element.EvaluateAsync<bool>("it => it === document.activeElement"); presses++)
        {
            Assert.True(presses < 60, $"The Tab key never reaches {target}.");
            await target.Page.Keyboard.PressAsync(key);
        }
    }

    public static async Task KeyAsync(this ILocator target)
    {
        await target.TabToAsync();
        await target.Page.Keyboard.PressAsync("Enter");
    }
}

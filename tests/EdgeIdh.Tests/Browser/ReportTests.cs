using System.Globalization;
using System.Text.Json;
using EdgeIdh.Reports;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

[Collection<BrowserTests>]
public sealed class ReportTests(Chromium chromium) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_four_hour_report_is_small_opens_with_no_network_and_keeps_its_extremes()
    {
        await Executable.SucceedAsync("simulate", "--scenario", "gradual-idh", "--seed", "1", "--out", _folder["session"]);
        await Executable.SucceedAsync("analyze", _folder["session/session.idh"], "--out", _folder["results"]);
        Assert.InRange(new FileInfo(_folder["results/report.html"]).Length, 1, 2_000_000);

        await using Tab tab = await OpenAsync("results/report.html");
        IPage page = tab.Page;
        await Expect(page.GetByText("Simulated: no real patient")).ToBeVisibleAsync();
        List<Dictionary<string, string>> features = Executable.ReadCsv(_folder["results/features.csv"]);
        using JsonDocument data = JsonDocument.Parse((await page.Locator("#data").TextContentAsync())!);
        JsonProperty[] plotted = [.. data.RootElement.GetProperty("series").EnumerateObject().Where(series => features.Any(row => row.GetValueOrDefault(series.Name) is { Length: > 0 }))];
        Assert.True(plotted.Length >= 20);
        foreach (JsonProperty series in plotted)
        {
            double[] all = Numbers(features, series.Name), kept = [.. series.Value.GetProperty("y").EnumerateArray().Where(y => y.ValueKind == JsonValueKind.Number).Select(y => y.GetDouble())];
            Assert.Equal(all.Min(), kept.Min(), tolerance: 1e-6 * Math.Abs(all.Min()));
            Assert.Equal(all.Max(), kept.Max(), tolerance: 1e-6 * Math.Abs(all.Max()));
        }

        await AssertDrawnAsync(page, "Heart rate", "path.heart", Numbers(features, "heart_rate_bpm"));
        await AssertDrawnAsync(page, "Finger resistance", "path.feedback", Numbers(features, "pvr_percent"));
        await Expect(page.GetByRole(AriaRole.Group, new() { Name = "Cuff readings" }).Locator("tbody tr")).ToHaveCountAsync(Executable.ReadCsv(_folder["results/cuff.csv"]).Count);
        await Expect(page.GetByRole(AriaRole.Group, new() { Name = "Methods" }).GetByText("Ran", new() { Exact = true })).ToHaveCountAsync(5);
        await Expect(page.GetByRole(AriaRole.Group, new() { Name = "Alarms and actions" })).ToContainTextAsync("is under the limit of 90 mmHg");
        await Expect(page.GetByText("Bland–Altman")).ToHaveCountAsync(0);
        await Tab.AssertAccessibleAsync(page);
        Assert.Single(tab.Requests);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Beat_pressures_get_a_Bland_Altman_plot_and_a_method_with_no_signal_says_why()
    {
        // One beat in 14,400 is far out, and must still be drawn.
        double[] beatsMmHg = [.. Enumerable.Range(0, 14_400).Select(i => i == 7001 ? 41.0 : 120)];
        string beats = _folder.Write("<b>beats&.csv", $"time_s,sbp\n{string.Join('\n', beatsMmHg.Select((mmHg, i) => $"{i},{mmHg}"))}\n");
        string cuff = _folder.Write("cuff.csv", "time_s,systolic_mmhg\n600,112\n1200,114\n1800,116\n");
        await Executable.SucceedAsync("analyze", beats, "--cuff", cuff, "--out", _folder["results"]);

        await using Tab tab = await OpenAsync("results/report.html");
        await Expect(tab.Page.Locator(".subtitle")).ToHaveTextAsync("<b>beats&.csv");

        // The differences are 8, 6 and 4: a mean of 6, and a standard deviation of 2.
        await Expect(tab.Page.Locator("figure", new() { HasText = "Bland–Altman" })).ToContainTextAsync("Bias 6.095% limits 2.1 to 9.9");
        await Expect(tab.Page.Locator("tr", new() { HasText = "Ring waves" })).ToContainTextAsync("There is no ring signal.");
        await AssertDrawnAsync(tab.Page, "Systolic pressure", "path.faint", beatsMmHg);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Stored_payloads_make_a_report_whose_size_does_not_follow_their_number()
    {
        const string Markup = "</script><img src=x onerror=alert(1)><!--";
        long Write(int hours)
        {
            var report = new SessionReport();
            void Add(string json) => report.AddPayload(JsonElement.Parse(json));
            Add($$"""{"seq": 1, "type": "action", "time_s": 1, "action": "other", "note": "{{Markup}}", "later": {"member": [1]} }""");
            for (int timeS = 5; timeS <= 3600 * hours; timeS += 5)
            {
                Add($$"""{"time_s": {{timeS}}, "heart_rate_bpm": {{70 + timeS % 7}}, "risk": null, "sbp_trend_mmhg": 120, "pressure_source": "abp"}""");
                Add($$"""{"type": "alarm", "time_s": {{timeS}}, "alarm": "sensor_fault", "priority": "low", "state": "{{(timeS % 2 == 0 ? "cleared" : "raised")}}", "reason": "Off."}""");
            }

            Add("""{"type": "cuff", "time_s": 99, "reading": 1, "systolic_mmhg": 70, "verdict": "unchecked"}""");
            Add("""{"type": "cuff", "time_s": 99, "reading": 2, "systolic_mmhg": 170, "verdict": "unchecked", "override": "withdraw"}""");
            Add("""{"type": "alarm", "time_s": 99, "alarm": "low_pressure", "priority": "high", "state": "raised", "reason": "The last and worst."}""");
            using FileStream file = File.Create(_folder["report.html"]);
            report.Write(file, new ReportHeading(Markup, "hardware", 3600 * hours));
            return file.Length;
        }

        Assert.InRange((double)Write(hours: 64) / Write(hours: 4), 0.9, 1.1);
        await using Tab tab = await OpenAsync("report.html");
        await Expect(tab.Page.Locator("td", new() { HasText = Markup })).ToBeVisibleAsync();
        await Expect(tab.Page.Locator("td", new() { HasText = "The last and worst." })).ToBeVisibleAsync();
        await Expect(tab.Page.Locator("main")).ToContainTextAsync($"{4 * 720 + 1 - SessionReport.MostEvents} later changes");
        await Expect(tab.Page.Locator("figure", new() { HasText = "Bland–Altman" })).ToContainTextAsync("Bias 50.0");
        await Expect(tab.Page.Locator("img")).ToHaveCountAsync(0);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task An_evaluation_draws_its_curves_beside_the_baselines()
    {
        await Executable.SucceedAsync("evaluate", "--simulate", "2", "--scenario", "gradual-idh", "--minutes", "60", "--cache", "none", "--out", _folder["scores"]);

        await using Tab tab = await OpenAsync("scores/report.html");
        foreach (string plot in (string[])["ROC", "Calibration"])
        {
            ILocator lines = tab.Page.Locator("figure", new() { HasText = plot }).First.Locator("svg[role=img]");
            await Expect(lines.Locator("path.line.bold")).ToHaveCountAsync(1);
            await Expect(lines.Locator("path.line.dashed")).ToHaveCountAsync(1);
        }

        await Expect(tab.Page.GetByRole(AriaRole.Group, new() { Name = "Figures" })).ToContainTextAsync("AUROC");
        await Tab.AssertAccessibleAsync(tab.Page);
        Assert.Empty(tab.Faults);
    }

    private static double[] Numbers(List<Dictionary<string, string>> rows, string column) =>
        [.. rows.Where(row => row[column].Length > 0).Select(row => double.Parse(row[column], CultureInfo.InvariantCulture))];

    /// <summary>Reads the line's top and bottom off the plot's own axis, as a person would.</summary>
    private static async Task AssertDrawnAsync(IPage page, string plot, string line, double[] values)
    {
        double[] drawn = await page.Locator("figure", new() { HasText = plot }).Locator($"svg[role=img] {line}").EvaluateAsync<double[]>("""
            line => {
                const ticks = [...line.parentNode.querySelectorAll('text[text-anchor=end]')].map(tick => [tick.getAttribute('y') - 4, Number(tick.textContent)]);
                const [[y0, v0], [y1, v1]] = [ticks[0], ticks.at(-1)], perPixel = (v1 - v0) / (y0 - y1), box = line.getBBox();
                return [v0 + (y0 - box.y - box.height) * perPixel, v0 + (y0 - box.y) * perPixel, perPixel];
            }
            """);
        Assert.Equal(values.Min(), drawn[0], tolerance: drawn[2] / 2);
        Assert.Equal(values.Max(), drawn[1], tolerance: drawn[2] / 2);
    }

    private async Task<Tab> OpenAsync(string name)
    {
        Tab tab = await chromium.OpenAsync(new() { Offline = true });
        await tab.Page.GotoAsync(new Uri(_folder[name]).AbsoluteUri);
        return tab;
    }
}

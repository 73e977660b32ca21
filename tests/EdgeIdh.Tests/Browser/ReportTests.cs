using System.Globalization;
using System.Text.Json;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Reports;
using EdgeIdh.Research;
using EdgeIdh.Tests.Reports;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

[Collection<BrowserTests>]
public sealed class ReportTests(Chromium chromium) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("kind", "long")]
    public async Task A_four_hour_report_is_small_opens_with_no_network_and_keeps_its_extremes()
    {
        Chromium.Require();
        await Executable.SucceedAsync("simulate", "--scenario", "gradual-idh", "--seed", "1", "--out", _folder["session"]);
        await Executable.SucceedAsync("analyze", _folder["session/session.idh"], "--out", _folder["results"]);
        Assert.InRange(new FileInfo(_folder["results/report.html"]).Length, 1, 2_000_000);

        await using Tab tab = await OpenAsync("results/report.html");
        IPage page = tab.Page;
        await Expect(page.GetByText("Simulated: no real patient")).ToBeVisibleAsync();
        List<Dictionary<string, string>> features = Executable.ReadCsv(_folder["results/features.csv"]);
        using JsonDocument data = JsonDocument.Parse((await page.Locator("#data").TextContentAsync())!);
        bool IsFeature(JsonProperty series) => features[0].ContainsKey(series.Name);
        JsonProperty[] plotted = [.. data.RootElement.GetProperty("series").EnumerateObject().Where(IsFeature)];
        Assert.True(plotted.Length >= 20);
        foreach (JsonProperty series in plotted)
        {
            double[] all = Numbers(features, series.Name);
            IEnumerable<JsonElement> points = series.Value.GetProperty("y").EnumerateArray();
            double[] kept = [.. points.Where(y => y.ValueKind == JsonValueKind.Number).Select(y => y.GetDouble())];
            Assert.Equal(all.Min(), kept.Min(), tolerance: 1e-6 * Math.Abs(all.Min()));
            Assert.Equal(all.Max(), kept.Max(), tolerance: 1e-6 * Math.Abs(all.Max()));
        }

        await AssertDrawnAsync(page, "Heart rate", "path.heart", Numbers(features, "heart_rate_bpm"));
        await AssertDrawnAsync(page, "Finger resistance", "path.feedback", Numbers(features, "pvr_percent"));
        await Expect(Table(page, "Cuff readings").Locator("tbody tr")).ToHaveCountAsync(Executable.ReadCsv(_folder["results/cuff.csv"]).Count);
        await Expect(Table(page, "Methods").GetByText("Ran", new() { Exact = true })).ToHaveCountAsync(5);
        await Expect(Table(page, "Alarms and actions")).ToContainTextAsync("is under the limit of 90 mmHg");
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
        await Expect(Headline(tab.Page, "Low pressure")).ToContainTextAsync("1 of 14400 beats under the limit");
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Stored_payloads_make_a_report_whose_size_does_not_follow_their_number()
    {
        Chromium.Require();
        const string Markup = "</script><img src=x onerror=alert(1)><!--";
        long Write(int hours)
        {
            var report = new SessionReport();
            report.Add(new ActionNoted(1, NurseAction.Other, Markup, null));
            for (int timeS = 5; timeS <= 3600 * hours; timeS += 5)
            {
                report.AddFeatures(
                [
                    new("time_s", timeS), new("heart_rate_bpm", 70 + timeS % 7), new("sixth_score", timeS % 3),
                    new("sbp_trend_mmhg", 120), new("pressure_source", "abp"),
                ]);
                AlarmState state = timeS % 2 == 0 ? AlarmState.Cleared : AlarmState.Raised;
                report.Add(new AlarmChanged(timeS, Alarm.SensorFault, AlarmPriority.Low, state, "Off."));
            }

            report.Add(new CuffJudged(99, 70, Number: 1));
            report.Add(new CuffJudged(99, 170, Number: 2, Override: CuffOverride.Withdraw));
            report.Add(new AlarmChanged(99, "low_pressure", Reason: "The last and worst."));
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
        await Expect(Titles(tab.Page)).ToContainTextAsync(["Sixth score"]);
        await Expect(tab.Page.Locator("img")).ToHaveCountAsync(0);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task An_evaluation_draws_its_curves_beside_the_baselines()
    {
        await Executable.SucceedAsync(
            "evaluate", "--simulate", "2", "--scenario", "gradual-idh", "--minutes", "60",
            "--cache", "none", "--out", _folder["scores"]);

        await using Tab tab = await OpenAsync("scores/report.html");
        foreach (string plot in (string[])["ROC", "Calibration"])
        {
            ILocator lines = tab.Page.Locator("figure", new() { HasText = plot }).First.Locator("svg[role=img]");
            await Expect(lines.Locator("path.line.bold")).ToHaveCountAsync(1);
            await Expect(lines.Locator("path.line.dashed")).ToHaveCountAsync(1);
        }

        await Expect(tab.Page.GetByRole(AriaRole.Group, new() { Name = "Figures" })).ToContainTextAsync("AUROC");
        await Expect(Table(tab.Page, "Schedules")).ToContainTextAsync("ours, everything");
        ILocator delay = tab.Page.Locator("figure", new() { HasText = "Delay against readings" });
        await Expect(delay.Locator("svg[role=img] path.line.slate")).ToHaveCountAsync(1);
        await Tab.AssertAccessibleAsync(tab.Page);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Beats_under_the_limit_are_counted_though_they_raised_no_alarm()
    {
        await using Tab tab = await AnalyseAsync(Places.PublicData("challenge2015/t213l.hea"));

        double[] beatsMmHg = Numbers(Executable.ReadCsv(_folder["results/pressure.csv"]), "sbp_mmhg");
        string under = $"{beatsMmHg.Count(mmHg => mmHg < 90)} of {beatsMmHg.Length} beats under the limit";
        await Expect(Headline(tab.Page, "Low pressure")).ToHaveTextAsync($"Low pressure alarms0{under}");
        await Expect(Headline(tab.Page, "Lowest beat").Locator("b")).ToHaveTextAsync($"{Math.Floor(beatsMmHg.Min())}");
    }

    [Fact]
    public async Task A_collapse_is_drawn_though_it_has_no_beats_and_nothing_is_said_of_what_is_not_known()
    {
        await using Tab tab = await AnalyseAsync(Places.PublicData("challenge2015/f543l.hea"));

        double[] drawn = await DrawnRangeAsync(tab.Page, "Systolic pressure", "path.abp");
        Assert.InRange(drawn[0], 10, 35);
        await Expect(tab.Page.Locator("main")).Not.ToContainTextAsync("a clean PPG");
        await Expect(tab.Page.Locator(".facts").First).Not.ToContainTextAsync("Access");
        await Expect(Titles(tab.Page)).ToContainTextAsync(
            ["Systolic pressure", "Alarms and actions", "Heart rate", "Clean beats"]);
        await Expect(Titles(tab.Page)).ToHaveCountAsync(4);
    }

    [Fact]
    public async Task A_mended_code_and_a_slip_are_noted_and_every_reading_and_alarm_has_its_clock_time()
    {
        var frequentFaller = new PatientHistory("WRONG", [new(2, 70, 140), new(4, 75, 140), new(7, 72, 140)]);
        await using Tab tab = await AnalyseAsync(NursedRecording.Write(
            _folder["session.idh"],
            60,
            (0, new StartCommand("WRONG") { History = frequentFaller }),
            (0, new CuffCommand(140, 80)),
            (10, new CorrectPatientCommand("P-17")),
            (20, new CuffCommand(35, 20)),
            (21, new OverrideCuffCommand(2, CuffOverride.Withdraw)),
            (21, new AcknowledgeCommand()),
            (30, new ActionCommand(NurseAction.Saline, VolumeMl: 900)),
            (31, new WithdrawActionCommand(1)),
            (32, new CorrectAccessCommand(AccessType.Graft)),
            (40, new CuffCommand(132, 78))));
        IPage page = tab.Page;

        // There are 12 rows to a minute.
        List<Dictionary<string, string>> rows = Executable.ReadCsv(_folder["results/features.csv"]);
        double[] ownRisks = Numbers([.. rows[120..240], .. rows[252..]], "cuff_risk");
        Assert.True(Numbers(rows[..120], "cuff_risk").Max() > 2 * ownRisks.Max());
        await AssertDrawnAsync(page, "Risk of a fall", "path.risk", [.. ownRisks.Select(risk => 100 * risk)]);
        await Expect(Headline(page, "Highest risk")).ToContainTextAsync("from cuff and history");
        await Expect(page.Locator(".notes")).ToContainTextAsync("from 0:00 to 0:10 into the session is left out");
        Assert.DoesNotContain("WRONG", await page.ContentAsync());

        await Expect(Headline(page, "Low pressure")).ToHaveTextAsync("Low pressure alarms0No cuff reading under the limit");
        await Expect(page.Locator(".span.high")).ToHaveCountAsync(0);
        await Expect(Table(page, "Cuff readings").Locator("time")).ToHaveTextAsync(["10:00", "10:20", "10:40"]);
        await Expect(Table(page, "Alarms and actions").Locator("tr", new() { HasText = "35/20" }).First)
            .ToContainTextAsync("10:20:000:20:00Low pressure Withdrawn");

        await Expect(Table(page, "Alarms and actions").Locator("td", new() { HasText = "Saline" }))
            .ToHaveTextAsync(["Saline, 900 mL Withdrawn"]);
        await Expect(page.Locator(".facts").First).ToContainTextAsync("AccessGraft");

        await page.SetViewportSizeAsync(390, 720);
        Assert.Equal(0, await page.Locator(".table").EvaluateAllAsync<int>(
            "tables => tables.filter(table => table.scrollWidth > table.clientWidth).length"));
        await Tab.AssertAccessibleAsync(page);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task A_machines_session_plots_its_fluid_under_the_pressure_marks_a_high_rate_and_plots_no_sensor()
    {
        await using Tab tab = await AnalyseAsync(MachineRecording.Write(_folder["machine.idh"]));
        IPage page = tab.Page;

        string[] titles =
        [
            "Systolic pressure", "Fluid removal rate", "Blood volume", "Fluid removed", "Alarms and actions",
            "Risk of a fall", "Pump flow",
        ];
        await Expect(Titles(page)).ToContainTextAsync(titles);
        await Expect(Titles(page)).ToHaveCountAsync(titles.Length);
        await AssertDrawnAsync(page, "Fluid removal rate", "path.fluid", [0, 1000]);
        await AssertDrawnAsync(page, "Fluid removal rate", "path.threshold", [13 * 65.4]);
        await AssertDrawnAsync(page, "Blood volume", "path.heart", [85, 100]);
        ILocator rate = page.Locator("figure", new() { HasText = "Fluid removal rate" }).Locator("svg[role=img]");
        double markedShare = await rate.EvaluateAsync<double>(
            "svg => svg.querySelector('.band').getBBox().width / svg.querySelector('.fluid').getBBox().width");
        Assert.Equal(0.5, markedShare, tolerance: 0.01);

        await Expect(Headline(page, "Weight after")).ToHaveTextAsync("Weight after65.4kg, 0.4 over the target");
        await Expect(Headline(page, "Mean removal rate")).ToContainTextAsync("9.9mL/kg/h: 650 mL/h at 65.4 kg");
        await Expect(page.Locator("section .facts", new() { HasText = "Symptoms" }))
            .ToContainTextAsync("Dizziness at 11:58 (1:58 in); Cramp at 13:20 (3:20 in)Saline200 mL");
        await Tab.AssertAccessibleAsync(page);
        Assert.Empty(tab.Faults);
    }

    private static ILocator Headline(IPage page, string name) => page.Locator(".headlines > div", new() { HasText = name });

    private static ILocator Titles(IPage page) => page.Locator("figure .title");

    private static ILocator Table(IPage page, string name) => page.GetByRole(AriaRole.Group, new() { Name = name });

    private static double[] Numbers(List<Dictionary<string, string>> rows, string column) =>
        [.. rows.Where(row => row[column].Length > 0).Select(row => double.Parse(row[column], CultureInfo.InvariantCulture))];

    private static async Task AssertDrawnAsync(IPage page, string plot, string line, double[] values)
    {
        double[] drawn = await DrawnRangeAsync(page, plot, line);
        Assert.Equal(values.Min(), drawn[0], tolerance: drawn[2] / 2);
        Assert.Equal(values.Max(), drawn[1], tolerance: drawn[2] / 2);
    }

    /// <summary>Reads a line's bottom and top off the plot's own axis, as a person would, and a pixel's worth.</summary>
    private static Task<double[]> DrawnRangeAsync(IPage page, string plot, string line) =>
        page.Locator("figure", new() { HasText = plot }).Locator($"svg[role=img] {line}").EvaluateAsync<double[]>("""
            line => {
                const ticks = [...line.parentNode.querySelectorAll('text[text-anchor=end]')]
                    .map(tick => [tick.getAttribute('y') - 4, Number(tick.textContent)]);
                const [[y0, v0], [y1, v1]] = [ticks[0], ticks.at(-1)];
                const perPixel = (v1 - v0) / (y0 - y1);
                const box = line.getBBox();
                return [v0 + (y0 - box.y - box.height) * perPixel, v0 + (y0 - box.y) * perPixel, perPixel];
            }
            """);

    private Task<Tab> AnalyseAsync(string path)
    {
        Analysis.Run(NursedRecording.Request(path, _folder["results"]), null, TestContext.Current.CancellationToken);
        return OpenAsync("results/report.html");
    }

    private async Task<Tab> OpenAsync(string name)
    {
        Tab tab = await chromium.OpenAsync(new() { Offline = true, TimezoneId = "Europe/Berlin" });
        await tab.Page.GotoAsync(new Uri(_folder[name]).AbsoluteUri);
        return tab;
    }
}

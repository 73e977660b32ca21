using System.Text;
using System.Text.RegularExpressions;
using EdgeIdh.Gateway.Settings;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

/// <summary>The jobs of a charge nurse and a medical director, each done at a desk and then on a phone.</summary>
[Collection<BrowserTests>]
public sealed class MonthPageTests(Chromium chromium) : StationTest(chromium)
{
    private const string Awkward = "<b>&?#/%";

    [Fact]
    [Trait("kind", "long")]
    public async Task Patients_quality_the_alarm_log_and_escalation_work_at_a_desk_and_on_a_phone()
    {
        using var webhook = new Webhook();
        Gateway.Settings = Gateway.Settings with
        {
            Receivers = [new ReceiverSettings(webhook.Address, TimeSpan.Zero) { Name = "Charge nurse" }],
            HostedChairs = HostedChairSetting.ParseList("u/c"),
        };
        await Gateway.RestartAsync();
        await PastSession.StoreAsync(Gateway, Past());

        // The second round's patient is another, so that each sets out from the same facts.
        IPage page = await OpenPhoneAsync("/#/quality");
        (int Width, string Code)[] rounds = [(1280, "R1"), (360, Awkward)];
        foreach ((int width, string code) in rounds)
        {
            await page.SetViewportSizeAsync(width, 800);
            await ReviewQualityAsync(page);
            await ReviewPatientAsync(page, code);
            await StartSessionAsync(page, code, newCode: $"N{width}");
            await AnswerAndFindAlarmAsync(page, webhook);
            await TestReceiverAsync(page, webhook);
        }

        await page.GotoAsync(new Uri(Gateway.Settings.Listen, "/#/quality?unit=demo").AbsoluteUri);
        await Expect(page.Locator(".caution")).ToContainTextAsync("Simulated patients.");
        await Expect(Figure(page, "Falls in pressure")).ToContainTextAsync("100.0%1 of 1 session");
    }

    /// <summary>
    /// Two patients have 12 sessions each, with a fall at a high rate in the latest 4. The latest fall was never
    /// answered, and the others in 40, 80 and 120 s. A third patient has 8 calm sessions, and ends each 1.5 kg over.
    /// </summary>
    private static IEnumerable<PastSession> Past()
    {
        foreach (string code in (string[])["R1", Awkward])
        {
            for (int i = 0; i < 12; i++)
            {
                var calm = new PastSession(code, DaysAgo: 3 + 4 * i);
                double? responseS = i > 0 ? 40 * i : null;
                yield return i < 4 ? calm with { LowestMmHg = 80 + i, RemovedMl = 3920, ResponseS = responseS } : calm;
            }
        }

        for (int i = 0; i < 8; i++)
            yield return new PastSession("A2", DaysAgo: 3 + i) { WeightAfterKg = 71.5 };
        yield return new PastSession("S1", DaysAgo: 3, LowestMmHg: 70) { SourceKind = "simulated" };
        yield return new PastSession("S1", DaysAgo: 3, LowestMmHg: 70) { SourceKind = "simulated", Unit = "demo" };
    }

    private static ILocator Figure(IPage page, string title) =>
        page.GetByRole(AriaRole.Article, new() { Name = title, Exact = true });

    private static Task GoAsync(IPage page, string name) =>
        page.Locator("#masthead").GetByRole(AriaRole.Link, new() { Name = name }).ClickAsync();

    private static async Task InspectAsync(IPage page, string name)
    {
        await page.InspectAsync($"{name}-{page.ViewportSize!.Width}");
        int[] overflows = await page.Locator("html, main, #masthead nav")
            .EvaluateAllAsync<int[]>("boxes => boxes.map(box => box.scrollWidth - box.clientWidth)");
        Assert.Equal([0, 0, 0], overflows);
    }

    /// <summary>On the smaller of A4 and Letter.</summary>
    private static async Task<int> SheetsAsync(IPage page)
    {
        byte[] pdf = await page.PdfAsync(new() { Width = "210mm", Height = "11in" });
        return Regex.Count(Encoding.Latin1.GetString(pdf), @"/Type\s*/Page\b");
    }

    private static async Task ReviewQualityAsync(IPage page)
    {
        await GoAsync(page, "Quality");
        await page.GetByLabel("From", new() { Exact = true }).FillAsync($"{DateTime.Now.AddDays(-70):yyyy-MM-dd}");
        await page.GetByLabel("To", new() { Exact = true }).FillAsync($"{DateTime.Now.AddDays(-1):yyyy-MM-dd}");
        await page.Button("Show").ClickAsync();
        await Expect(page.Locator(".pills [aria-current]", new() { HasText = "3 months" })).ToHaveCountAsync(0);
        await Expect(Figure(page, "Falls in pressure")).ToContainTextAsync("25.0%8 of 32 sessions");
        await Expect(Figure(page, "Missed target weight")).ToContainTextAsync("25.0%8 of 32 sessions");
        await Expect(Figure(page, "Median response")).ToContainTextAsync("1 min 20 sOf 6 answered red alarms");
        await Expect(Figure(page, "Alarms a chair-hour")).ToContainTextAsync("0.068 alarms in 128 h");
        await Expect(Figure(page, "Falls in pressure").Locator("path.bar").Nth(1)).ToBeAttachedAsync();
        await Expect(page.Locator(".small-print")).ToContainTextAsync("Left out: 1 simulated session.");
        await InspectAsync(page, "quality");
        Assert.InRange(await SheetsAsync(page), 1, 2);

        IDownload csv = await page.RunAndWaitForDownloadAsync(() => page.Link("Download CSV").ClickAsync());
        Assert.Equal("8", Executable.ReadCsv(await csv.PathAsync())[^1]["nadir90_sessions"]);

        await page.Link("2 of 8 red alarms").ClickAsync();
        ILocator redAlarms = page.Locator("[data-heading='Red alarms']");
        await Expect(redAlarms).ToHaveTextAsync(["1, 1 unanswered", "1, 1 unanswered"]);
        await InspectAsync(page, "quality-sessions");
    }

    private static async Task ReviewPatientAsync(IPage page, string code)
    {
        await GoAsync(page, "Patients");
        await Expect(page.Locator("tr", new() { HasText = "A2" })).ToContainTextAsync("0 of 8");
        await Expect(page.Locator("tbody tr").First).ToContainTextAsync("Falls often");
        await InspectAsync(page, "patients");

        string added = $"Z{page.ViewportSize!.Width}";
        await page.Button("Add a patient").ClickAsync();
        await page.Field("Patient code").FillAsync(added);
        await page.Form().Button("Add").ClickAsync();
        await Expect(page.Locator("tr", new() { HasText = added })).ToContainTextAsync("None yet");

        await page.GetByLabel("Patient code").FillAsync(code.ToLowerInvariant());
        await page.Button("Search").ClickAsync();
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(1);
        await Expect(page.Locator("tbody tr")).ToContainTextAsync("4 of 10");

        await page.Link(code).ClickAsync();
        await Expect(Figure(page, "High fluid rate")).ToContainTextAsync("33.3%4 of 12 sessions");
        ILocator latest = page.Locator("tbody tr").First;
        await Expect(latest).ToContainTextAsync("150 80 (a fall) 13014.0 (a high rate)70.0 (0.0)");
        string falls = (await page.Locator(".pair svg[role=img] path.diamond").First.GetAttributeAsync("d"))!;
        Assert.Equal(4, falls.Count(letter => letter == 'M'));

        await page.Button("Edit").ClickAsync();
        await page.Field("Own limit").FillAsync("95");
        await page.Field("Target weight").FillAsync("70,5");
        await page.Field("Graft").CheckAsync();
        await page.Form().Button("Save").ClickAsync();
        await Expect(page.Card("Own settings")).ToContainTextAsync("Own limit95 mmHgAccessGraftTarget weight70.5 kg");
        await InspectAsync(page, "patient");
        Assert.Equal(1, await SheetsAsync(page));
    }

    private async Task StartSessionAsync(IPage page, string code, string newCode)
    {
        await GoAsync(page, "Chairs");
        await page.Tile("c").ClickAsync();
        await page.Button("Start session").ClickAsync();
        ILocator known = page.GetByRole(AriaRole.Option, new() { Name = code });
        await known.ClickAsync();
        await Expect(page.Form()).ToContainTextAsync("Recent falls in pressure: 4 of 10. Own limit 95 mmHg.");
        await Expect(page.Field("Target weight")).ToHaveValueAsync("70.5");
        await Expect(page.Field("Graft")).ToBeCheckedAsync();

        // One patient's values never stay under another's code.
        await page.Field("Patient code").FillAsync(newCode);
        await Expect(page.Field("Target weight")).ToBeEmptyAsync();
        await Expect(page.Field("Unknown")).ToBeCheckedAsync();
        await page.Form().Button("Start").ClickAsync();
        await Expect(page.Form().GetByRole(AriaRole.Alert)).ToContainTextAsync($"{newCode} is a new code.");

        await page.Field("Patient code").FillAsync(code[..1]);
        await Expect(known).ToBeVisibleAsync();
        await InspectAsync(page, "start");
        await page.Keyboard.PressAsync("ArrowDown");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Field("Graft")).ToBeCheckedAsync();
        await page.Field("Target weight").FillAsync("69");
        await page.Field("Systolic").FillAsync("140");
        await page.Form().Button("Start").ClickAsync();
        await Expect(page.Button("Limit 95")).ToBeVisibleAsync();
        await Web.WaitForAsync(
            $"/api/v1/units/u/patient/record?code={Uri.EscapeDataString(code)}",
            record => $"{record["patient"]!["target_weight_kg"]} {record["patient"]!["limit_mmhg"]}" == "69 95");
    }

    private async Task AnswerAndFindAlarmAsync(IPage page, Webhook webhook)
    {
        int posted = webhook.Posts.Count;
        await CommandAsync("{'type': 'cuff', 'systolic_mmhg': 93}");
        await Wait.UntilAsync(() => webhook.Posts.Count > posted, "the escalation");
        await CommandAsync("{'type': 'acknowledge', 'by': 'bob'}");
        await CommandAsync("{'type': 'stop'}");
        await Web.WaitForAsync(
            "/api/v1/alarms/episodes?priority=high&limit=1",
            rows => (bool)rows["items"]![0]!["ended"]! && rows.ToJsonString().Contains("Charge nurse"));

        await GoAsync(page, "Alarm log");
        await page.GetByRole(AriaRole.Search).GetByLabel("Priority").SelectOptionAsync("medium");
        await page.Button("Search").ClickAsync();
        await Expect(page.Locator(".results")).ToContainTextAsync("Nothing matches");
        await page.GetByRole(AriaRole.Search).GetByLabel("Priority").SelectOptionAsync("high");
        await page.GetByLabel("From", new() { Exact = true }).FillAsync($"{DateTime.Now.AddDays(-9):yyyy-MM-dd}");
        await page.Button("Search").ClickAsync();
        ILocator newest = page.Locator("tbody tr").First;
        await Expect(newest).ToContainTextAsync(new Regex(@"Low pressure.*In \d+ sby bobCharge nurse"));
        await Expect(page.Locator("tbody tr").Last).ToContainTextAsync("In 40 sby ann");

        // The log, unlike the figures, also has the two simulated ones.
        await Expect(page.Locator("tr", new() { HasText = "Not answered" })).ToHaveCountAsync(4);
        await InspectAsync(page, "alarm-log");
        string report = (await newest.GetByRole(AriaRole.Link).GetAttributeAsync("href"))!;
        Assert.Contains("Cuff reading 93", await Web.Http.GetStringAsync(report));

        await GoAsync(page, "History");
        await Expect(page.Locator(".pressures").First).ToHaveTextAsync("140 93 93");
    }

    private static async Task TestReceiverAsync(IPage page, Webhook webhook)
    {
        await GoAsync(page, "Alarm log");
        webhook.Status = 401;
        await page.Button("Send a test").ClickAsync();
        await Expect(page.Card("Escalation")).ToContainTextAsync("It answered 401 Unauthorized.");
        await Expect(page.Locator("#banners")).ToContainTextAsync("Escalation is failing. Charge nurse");
        await InspectAsync(page, "receiver-failing");

        webhook.Status = 200;
        await page.Button("Send a test").ClickAsync();
        await Expect(page.Locator("#banners")).ToBeEmptyAsync();
        Assert.True((bool)webhook.Posts[^1].Json["test"]!);
    }
}

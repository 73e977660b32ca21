using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Tests.Machines;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

/// <summary>Weights, fluid, symptoms and a dialysis machine's values, on a phone.</summary>
[Collection<BrowserTests>]
public sealed class TreatmentPageTests(Chromium chromium) : StationTest(chromium)
{
    [Fact]
    public async Task A_nurse_enters_and_corrects_weights_a_symptom_a_late_reading_and_a_standing_pressure()
    {
        await StartChairAsync("c");
        IPage page = await OpenPhoneAsync("/#/chair/u/c");
        await page.Button("Start session").ClickAsync();
        await FillAsync(
            page, ("Patient code", "R1"), ("Weight before", "72,4"), ("Target weight", "70"), ("Fluid goal", "2"));
        await page.Form().Button("Start").ClickAsync();
        await Expect(page.Field("Fluid goal")).ToHaveAccessibleDescriptionAsync(new Regex("not litres"));
        await page.InspectAsync("start-fluid");
        await FillAsync(page, ("Fluid goal", "2400"));
        await page.Form().Button("Start").ClickAsync();
        await SubmitAsync(page, "Yes, a new patient");
        await Expect(page.Card("Fluid removed")).ToContainTextAsync("of 2.40 LWeight before72.4 kgTarget weight70.0 kg");

        await page.Button("Weights and fluid").ClickAsync();
        await SubmitAsync(page, "Save", ("Weight before", "73.4"));
        await Expect(page.Card("Fluid removed")).ToContainTextAsync("of 2.40 LWeight before73.4 kgTarget weight70.0 kg");

        ILocator journal = page.Card("Readings and actions");
        await page.Button("Symptom").ClickAsync();
        await page.InspectAsync("symptom");
        await SubmitAsync(page, "Cramp");
        await journal.Button("Withdraw").ClickAsync();
        await SubmitAsync(page, "Withdraw");
        await Expect(journal.Locator("s")).ToContainTextAsync("Cramp");

        string earlier = await page.EvaluateAsync<string>("new Date(Date.now() - 600_000).toTimeString().slice(0, 5)");
        await page.Button("Cuff reading").ClickAsync();
        await SubmitAsync(page, "Save", ("Systolic", "133"), ("Pulse", "71"), ("Taken at", earlier));
        await Expect(journal).ToContainTextAsync("Before133");
        await Expect(page.Card("Last cuff reading")).ToContainTextAsync("pulse 71");

        await page.Button("End session").ClickAsync();
        await SubmitAsync(page, "End session", ("Weight after", "70.9"));
        await page.Card("Recent sessions at this chair").Button("Weights and fluid").ClickAsync();
        await Expect(page.Field("Weight after")).ToHaveValueAsync("70.9");
        await SubmitAsync(page, "Save", ("Standing systolic", "104"));
        string session = (string)(await Web.ListAsync("/api/v1/sessions"))[0]["session"]!;
        JsonNode treatment = await Web.WaitForAsync($"{PathOf("c")}/sessions/{session}/treatment");
        string[] members = ["weight_kg", "weight_after_kg", "standing_systolic_mmhg"];
        Assert.Equal([73.4, 70.9, 104], members.Select(member => (double)treatment[member]!));
    }

    [Fact]
    public async Task A_hosted_chair_is_added_and_given_its_machine_whose_low_reading_asks_who_the_patient_is()
    {
        int port = Ports.Free();
        var machines = new MachineSettings { Listen = new Uri($"mllp://127.0.0.1:{port}") };
        Gateway.Settings = Gateway.Settings with { Machines = machines };
        await Gateway.RestartAsync();
        using MllpSender machine = await MllpSender.ConnectAsync(port);
        Task SendAsync(string rows) => machine.SendAsync(Oru.Message("HD7", DateTimeOffset.UtcNow, rows));
        await SendAsync(Oru.Fluid(removedMl: 1190));

        IPage page = await OpenPhoneAsync("/#/fleet");
        await page.Button("Add a chair with no board").ClickAsync();
        await SubmitAsync(page, "Add", ("Unit", "u"), ("Chair", "7"));
        await Expect(page.Locator("tr[data-key='u/7']")).ToContainTextAsync("No lamp or buzzer");
        await page.Button("Give a chair: HD7").ClickAsync();
        await page.Field("Chair").SelectOptionAsync("u/7");
        await page.InspectAsync("assign");
        await SubmitAsync(page, "Save");
        await Expect(page.Locator("tr[data-key='HD7']")).ToContainTextAsync("Chair 7");
        await InspectBothSizesAsync(page, "fleet");

        await SendAsync(Oru.Cuff(84, 51, DateTimeOffset.UtcNow, pulse: 96));
        await SendAsync(Oru.Fluid(removedMl: 1200, rateMlH: 700));
        await page.HearAsync(10);
        await page.Bar().Button("Enter code: Chair 7").ClickAsync();
        await Expect(page.Form()).ToContainTextAsync("Who is in this chair?");
        await FillAsync(page, ("Patient code", "R1"));
        await page.Form().Button("Save").ClickAsync();
        await SubmitAsync(page, "Yes, a new patient");
        await Expect(page.Bar()).Not.ToContainTextAsync("Who is in this chair?");
        await CommandAsync("{'type': 'correct_treatment', 'weight_kg': 50, 'target_weight_kg': 50}", "7");

        await page.Link("Chairs").ClickAsync();
        await Expect(page.Tile("7")).ToContainTextAsync(new Regex("R1No buzzer84/51.*Pulse96.*Fluid 1.20 of 2.80 L · fast"));
        await InspectBothSizesAsync(page, "hosted-tile");
        await page.Tile("7").ClickAsync();
        await Expect(page.Card("Fluid removed")).ToContainTextAsync("Rate700 mL/hFor the weight14.0 mL/kg/h");
        await Expect(page.Card("This session")).ToContainTextAsync("mL/");
        await Expect(page.GetByRole(AriaRole.Main)).Not.ToContainTextAsync(
            new Regex("Live signals|From the sensors|line pressure|Ring"), new() { UseInnerText = true });
        await InspectBothSizesAsync(page, "hosted-chair");

        await CommandAsync("{'type': 'stop'}", "7");
        await page.Link("Fleet").ClickAsync();
        await page.Button("Remove Chair 7").ClickAsync();
        await SubmitAsync(page, "Remove");
        await Expect(page.Locator("tr[data-key='u/7']")).ToHaveCountAsync(0);
    }

    private static async Task InspectBothSizesAsync(IPage page, string name)
    {
        foreach (int width in (int[])[1280, 390])
        {
            await page.SetViewportSizeAsync(width, 720);
            await page.InspectAsync($"{name}-{width}");
        }
    }

    private static async Task FillAsync(IPage page, params (string Label, string Text)[] fields)
    {
        foreach ((string label, string text) in fields)
            await page.Field(label).FillAsync(text);
    }

    private static async Task SubmitAsync(IPage page, string button, params (string Label, string Text)[] fields)
    {
        await FillAsync(page, fields);
        await page.Form().Button(button).ClickAsync();
        await Expect(page.Form()).ToHaveCountAsync(0);
    }
}

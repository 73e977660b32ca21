using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

[Collection<BrowserTests>]
public sealed class StudyPageTests(Chromium chromium) : StationTest(chromium)
{
    [Fact]
    public async Task A_study_that_is_started_at_the_station_is_shown_to_the_nurse_and_keeps_the_red_alarm()
    {
        await StartChairAsync("c");
        IPage page = await OpenPhoneAsync("/#/study");
        await page.Button("Start a study").ClickAsync();
        await page.Form().Button("Start").ClickAsync();
        await Expect(page.Locator(".goal").First).ToContainTextAsync("0 of 60");

        await CommandAsync("{'type': 'start', 'systolic_mmhg': 140}");
        await page.Link("Chairs").ClickAsync();
        await Expect(page.Tile("c")).ToContainTextAsync("No early warning. Cuff reading: next in");
        await Expect(page.Tile("c")).Not.ToContainTextAsync("Heart rate");

        await CommandAsync("{'type': 'cuff', 'systolic_mmhg': 76}");
        await Expect(page.Tile("c")).ToContainTextAsync("Low pressure");
        await page.Tile("c").Locator("a").First.ClickAsync();
        await Expect(page.GetByText("This session is in a study.")).ToBeVisibleAsync();
        await Expect(page.Card("Live signals")).ToBeHiddenAsync();
    }
}

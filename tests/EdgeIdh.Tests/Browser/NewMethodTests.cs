using System.Text.RegularExpressions;
using EdgeIdh.Tests.Monitoring;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

[Collection<BrowserTests>]
public sealed class NewMethodTests(Chromium chromium)
{
    [Fact]
    public async Task A_sixth_methods_column_goes_over_MQTT_and_shows_on_the_chairs_page()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        await using TestChair chair = await TestChair.StartAsync(
            gateway.Broker, "1", change: settings =>
                settings with { Monitor = SixthMethod.Registered(), Speed = 5, AutoStart = true });
        await using Tab tab = await chromium.OpenStationAsync(gateway.Settings.Listen);

        await tab.Page.Tile("1").Locator("a").First.ClickAsync();

        await Expect(tab.Page.Card("Other measures").Locator("dl"))
            .ToHaveTextAsync(new Regex(@"^Ppg seen\d*[05]\D", RegexOptions.IgnoreCase));
    }
}

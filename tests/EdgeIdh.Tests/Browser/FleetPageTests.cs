using EdgeIdh.Gateway.Access;
using EdgeIdh.Site.Identities;
using EdgeIdh.Tests.Site;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

/// <summary>The Fleet page of a site, on a phone, with a chair that the test plays over MQTT.</summary>
[Collection<BrowserTests>]
public sealed class FleetPageTests(Chromium chromium)
{
    private const string Sound = "'session': null, 'certificate_expires': '2090-01-01T00:00:00Z'";

    private readonly ShiftedTime _time = new();

    [Fact]
    public Task A_chair_that_is_offline_in_a_session_is_counted() => SeeAsync(async (_, chair, page) =>
    {
        await chair.SayAsync("health", "{'session': 's'}");
        await chair.SayAsync("status", "{'online': false}");

        await AssertCountedAsync(page, "offline in a session");
    });

    [Fact]
    public Task A_download_that_stands_still_is_counted() => SeeAsync(async (_, chair, page) =>
    {
        const string Stuck = $"{{{Sound}, 'update_state': 'downloading', 'update_percent': 100}}";
        await chair.SayAsync("health", Stuck);
        await Expect(RowOfChair(page)).ToContainTextAsync("100%");

        _time.Ahead = TimeSpan.FromMinutes(3);
        await chair.SayAsync("health", Stuck);

        await AssertCountedAsync(page, "stuck at 100%");
    });

    [Fact]
    public Task A_revoked_chair_is_counted_and_its_certificate_is_not_shown_as_valid() =>
        SeeAsync(async (site, _, page) =>
        {
            site.Revoke("u/c");

            await AssertCountedAsync(page, "was revoked");
            await Expect(RowOfChair(page)).Not.ToContainTextAsync("2090");
            await page.InspectAsync("fleet-revoked");
        });

    private static ILocator RowOfChair(IPage page) => page.Locator("tr[data-key='u/c']");

    private static async Task AssertCountedAsync(IPage page, string concern)
    {
        await Expect(page.GetByRole(AriaRole.Main)).ToContainTextAsync("; 1 to see to: c");
        await Expect(RowOfChair(page)).ToContainTextAsync(concern);
    }

    /// <summary>Begins with a page that has nothing to see to.</summary>
    private async Task SeeAsync(Func<TrialSite, Dashboard, IPage, Task> test)
    {
        using var site = new TrialSite();
        site.Enrol("u/c");
        await using TestGateway gateway = await TestGateway.StartAsync(
            change: usual => usual with
            {
                Credentials = new Credentials(site.GatewayPath),
                HasNetworkTime = () => true,
            },
            time: _time);
        await using Tab tab = await OpenPhoneAsync(gateway);
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await chair.SayAsync("health", $"{{{Sound}}}");

        await tab.Page.GotoAsync(new Uri(gateway.Settings.Listen, "/#/fleet").AbsoluteUri);
        await Expect(tab.Page.GetByRole(AriaRole.Main)).ToContainTextAsync("; 0 to see to");
        await Expect(RowOfChair(tab.Page)).ToContainTextAsync("2090");
        await test(site, chair, tab.Page);
    }

    private async Task<Tab> OpenPhoneAsync(TestGateway gateway)
    {
        using var book = await gateway.BookAsync();
        string token = book.AddToken("technician", UserRole.Technician);
        gateway.Web.Http.DefaultRequestHeaders.Authorization = new("Bearer", token);
        await gateway.Web.WaitForAsync("/api/v1/me");
        return await chromium.OpenAsync(new()
        {
            ViewportSize = new ViewportSize { Width = 390, Height = 720 },
            ExtraHTTPHeaders = [new("Authorization", $"Bearer {token}")],
        });
    }
}

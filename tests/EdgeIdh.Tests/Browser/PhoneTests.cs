using System.Text.Json;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Tests.Site;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EdgeIdh.Tests.Browser;

/// <summary>On a small screen, what sounds is in view, and a finger presses only what it meant to.</summary>
[Collection<BrowserTests>]
public sealed class PhoneTests(Chromium chromium) : StationTest(chromium)
{
    private static readonly LocatorAssertionsToBeInViewportOptions Wholly = new() { Ratio = 0.95f };

    [Fact]
    public async Task What_sounds_is_in_view_after_any_swipe_and_an_acknowledged_red_alarm_still_shows_red()
    {
        using Dashboard mqtt = await Dashboard.ConnectAsync(Gateway.Broker.Port);
        async Task SayAsync(int chair, string? alarm = null, string priority = "high", string state = "raised")
        {
            object[] active = alarm is null ? [] : [new { alarm, priority, state }];
            byte[] payload = JsonSerializer.SerializeToUtf8Bytes(new { session = "s", active });
            await mqtt.PublishAsync($"edgeidh/v1/u/{chair}/alarms", payload);
        }

        IPage page = await OpenPhoneAsync();

        // The chair is in session, and nothing says that its list of alarms is the present one.
        await SayAsync(1);
        await Expect(page.Bar()).ToHaveTextAsync("Alarms unknown at Chair 1");

        for (int chair = 1; chair <= 6; chair++)
            await SayAsync(chair, "check_pressure", "low");
        await SayAsync(7, "low_pressure", state: "acknowledged");
        await SayAsync(8, "low_pressure", state: "acknowledged");
        ILocator acknowledged = page.Bar().Locator("li.high.acknowledged");
        await Expect(acknowledged.Nth(1)).ToBeInViewportAsync(Wholly);
        await Expect(acknowledged.Nth(0)).ToBeInViewportAsync(Wholly);
        await page.InspectAsync("alarms");

        Task SwipeAsync() => page.Bar().Locator("ol").EvaluateAsync("list => list.scrollTo(10000, 10000)");
        foreach ((int width, int chair) in ((int, int)[])[(390, 9), (1280, 10)])
        {
            await page.SetViewportSizeAsync(width, 720);
            await SwipeAsync();
            await Expect(page.Bar().Locator(".count")).ToHaveCSSAsync("background-color", "rgb(208, 18, 30)");
            await SayAsync(chair, "low_pressure");
            ILocator newest = page.Bar().Locator("li.high", new() { HasText = $"Chair {chair}" });
            await Expect(newest).ToBeInViewportAsync(Wholly);
            await SwipeAsync();
            await Expect(newest).ToBeInViewportAsync(Wholly);
        }

        await page.InspectAsync("alarms-desk");
    }

    [Fact]
    public async Task A_double_tap_on_End_session_does_not_press_its_confirmation()
    {
        await StartChairAsync("c");
        await CommandAsync("{'type': 'start'}");
        IPage page = await OpenPhoneAsync("/#/chair/u/c");
        await page.Button("End session").TapAsync();

        // Wherever the confirmation lies, the second half of a double tap may land on it.
        LocatorBoundingBoxResult box = (await page.Form().Button("End session").BoundingBoxAsync())!;
        await page.Mouse.MoveAsync(box.X + box.Width / 2, box.Y + box.Height / 2);
        await page.Mouse.DownAsync(new() { ClickCount = 2 });
        await page.Mouse.UpAsync(new() { ClickCount = 2 });

        await page.Form().Button("Cancel").ClickAsync();

        // A touch screen may count each half as a tap of its own.
        await page.Button("End session").EvaluateAsync("""
            button => {
                const touch = { bubbles: true, cancelable: true, detail: 1, pointerType: 'touch' };
                button.dispatchEvent(new PointerEvent('click', { ...touch, clientX: 300, clientY: 10 }));
                const confirmation = document.querySelector('dialog [type=submit]');
                confirmation.dispatchEvent(new PointerEvent('click', { ...touch, clientX: 310, clientY: 20 }));
            }
            """);
        await page.Form().Button("Cancel").ClickAsync();
        await CommandAsync("{'type': 'cuff', 'systolic_mmhg': 120}");
        await Expect(page.Card("Last cuff reading")).ToContainTextAsync("120");
    }

    [Fact]
    [System.Runtime.Versioning.SupportedOSPlatform("linux")]
    public async Task A_nurse_is_warned_before_her_sign_in_ends_and_signs_in_again_with_the_alarms_in_view()
    {
        const string Password = "correct horse battery";
        await StartChairAsync("c");
        await CommandAsync("{'type': 'start', 'systolic_mmhg': 130}");
        await CommandAsync("{'type': 'cuff', 'systolic_mmhg': 76}");
        using (AccountBook book = await Gateway.BookAsync())
            book.AddUser("ann", UserRole.Nurse, () => Password);
        Accounts accounts = Gateway.Services.GetRequiredService<Accounts>();
        await Wait.UntilAsync(() => accounts.User("ann") is not null, "her account");
        IPage page = await OpenPhoneAsync();
        await page.GetByLabel("Name").FillAsync("ann");
        await page.GetByLabel("Password").FillAsync(Password);
        await page.Button("Sign in").ClickAsync();
        async Task ReturnAfterAsync(TimeSpan span)
        {
            await Expect(page.Bar()).ToContainTextAsync("Low pressure");
            Clock.Skip(span.TotalSeconds);
            await page.ReloadAsync();
            await page.Locator("#masthead time").ClickAsync();
        }

        await ReturnAfterAsync(new TimeSpan(11, 50, 0));
        await Expect(page.Locator("#banners")).ToContainTextAsync("Your sign-in ends in");
        await ReturnAfterAsync(TimeSpan.FromMinutes(11));
        await Expect(page.Locator("#banners")).ToContainTextAsync("Your sign-in has ended.");
        await page.HearAsync(10);

        ILocator red = page.Bar().Locator("li.high");
        await red.Button("Sign in").ClickAsync();
        await page.Field("Password").FillAsync("wrong");
        await page.Form().Button("Sign in").ClickAsync();
        await Expect(page.Form()).ToContainTextAsync("The name or the password is wrong.");
        await page.InspectAsync("sign-in");
        LocatorBoundingBoxResult alarm = (await page.Locator("#alarm-bar li.high").BoundingBoxAsync())!;
        Assert.True(alarm.Y + alarm.Height <= (await page.Form().BoundingBoxAsync())!.Y, "The form hides the alarm.");

        await page.Field("Password").FillAsync(Password);
        await page.Form().Button("Sign in").ClickAsync();
        await red.Button("Acknowledge").ClickAsync();
        await Expect(red).ToContainTextAsync("Acknowledged");
    }
}

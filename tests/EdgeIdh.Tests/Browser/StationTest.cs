using EdgeIdh.Chair;
using EdgeIdh.Messaging;
using Microsoft.Playwright;

namespace EdgeIdh.Tests.Browser;

/// <summary>A gateway of the test's own, and the chairs and tabs on it. No tab may meet a fault.</summary>
public abstract class StationTest(Chromium chromium) : IAsyncLifetime
{
    private readonly Stack<IAsyncDisposable> _started = new();
    private readonly List<Tab> _tabs = [];

    private protected SkippingClock Clock { get; } = new();

    private protected TestGateway Gateway { get; private set; } = null!;

    private protected Web Web => Gateway.Web;

    public async ValueTask InitializeAsync() => Gateway = Keep(await TestGateway.StartAsync(time: Clock));

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        while (_started.TryPop(out IAsyncDisposable? started))
            await started.DisposeAsync();
        Assert.Empty(_tabs.SelectMany(tab => tab.Faults));
    }

    private protected static string PathOf(string chair) => $"/api/v1/units/u/chairs/{chair}";

    /// <summary>It has no session and no reading but those that the test gives it.</summary>
    private protected async Task StartChairAsync(string id, BrokerAddress? broker = null)
    {
        static ChairSettings Idle(ChairSettings usual) => usual with { AutoStart = false };
        Keep(await TestChair.StartAsync(broker ?? Gateway.Broker, id, change: Idle, hasCuff: false));
        await Web.WaitForAsync(PathOf(id), view => (bool)view["current"]!);
    }

    /// <param name="json">Single quotes stand for double ones.</param>
    private protected async Task CommandAsync(string json, string chair = "c") =>
        Assert.Null((string?)(await Web.CommandAsync(json, PathOf(chair))).Body!["error"]);

    /// <summary>The station on a phone, with its sound turned on.</summary>
    private protected async Task<IPage> OpenPhoneAsync(string path = "/")
    {
        var phone = new ViewportSize { Width = 390, Height = 720 };
        Tab tab = Keep(await chromium.OpenAsync(new() { ViewportSize = phone, HasTouch = true }));
        _tabs.Add(tab);
        await tab.Page.FitEarAsync();
        await tab.Page.GotoAsync(new Uri(Gateway.Settings.Listen, path).AbsoluteUri);
        await tab.Page.Locator("#masthead time, h1").First.ClickAsync();
        return tab.Page;
    }

    private protected T Keep<T>(T started)
        where T : IAsyncDisposable
    {
        _started.Push(started);
        return started;
    }
}

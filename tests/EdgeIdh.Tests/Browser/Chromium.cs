using System.Collections.Concurrent;
using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace EdgeIdh.Tests.Browser;

/// <summary>The tests that need a browser share one, and run in turn.</summary>
[CollectionDefinition]
public sealed class BrowserTests : ICollectionFixture<Chromium>;

/// <summary>The system's Chromium, started when it is first needed.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private const float PatienceMs = 60_000;

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    /// <summary>Skips the test without the browser. One that checks something before it opens a page calls it first.</summary>
    /// <returns>The browser's path.</returns>
    internal static string Require()
    {
        string[] folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        string? path = folders.Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, "There is no chromium on the PATH. To get it, run: sudo apt install chromium");
        return path;
    }

    /// <summary>A page in a profile of its own, as on another computer.</summary>
    internal async Task<Tab> OpenAsync(BrowserNewContextOptions? options = null)
    {
        string path = Require();
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = path,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update",
                "--disable-sync", "--autoplay-policy=document-user-activation-required",
            ],
        });
        IBrowserContext context = await _browser.NewContextAsync(options ?? new() { ViewportSize = new() { Width = 1280, Height = 800 } });
        context.SetDefaultTimeout(PatienceMs);
        return new Tab(await context.NewPageAsync());
    }

    public async ValueTask DisposeAsync()
    {
        if (_browser is not null)
            await _browser.DisposeAsync();
        _playwright?.Dispose();
    }
}

/// <summary>A page, and whatever went wrong in it or in any that it opened.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _faults = [], _requests = [];

    public Tab(IPage page)
    {
        Page = page;
        page.Context.WebError += (_, error) => _faults.Enqueue(error.Error);
        page.Context.Request += (_, request) => _requests.Enqueue(request.Url);
        page.Context.Console += (_, message) =>
        {
            // A request that fails is for the page to deal with. A breach of its security policy is not.
            if (message.Type == "error" && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal))
                _faults.Enqueue(message.Text);
        };
    }

    public IPage Page { get; }

    public IReadOnlyCollection<string> Faults => _faults;

    public IReadOnlyCollection<string> Requests => _requests;

    public static async Task AssertAccessibleAsync(IPage page)
    {
        AxeResult result = await page.RunAxe(new AxeRunOptions { ResultTypes = [ResultType.Violations], Iframes = false });
        Assert.NotEmpty(result.Passes);
        string[] faults = [.. result.Violations.Where(fault => fault.Impact is "serious" or "critical")
            .SelectMany(fault => fault.Nodes.Take(3).Select(node => $"{fault.Id}: {node.Html} {node.Any.FirstOrDefault()?.Message}"))];
        Assert.True(faults.Length == 0, $"{page.Url}\n{string.Join('\n', faults)}");
    }

    public ValueTask DisposeAsync() => Page.Context.DisposeAsync();
}

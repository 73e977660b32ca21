using System.Collections.Concurrent;
using EdgeIdh.Site.Chairs;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using Gen = CsCheck.Gen;

namespace EdgeIdh.Tests.Site;

/// <summary>A chair's side of an update, against a stand-in gateway.</summary>
public sealed class UpdaterTests : IDisposable, IPackageSource, IRunningChair
{
    private static readonly Version Installed = new(1, 0, 0), Newer = new(1, 10, 0);

    private readonly TrialSite _site = new();
    private readonly Lines _log = new();
    private readonly VersionStore _store;
    private readonly Updater _updater;
    private byte[] _served = [];
    private int _fetches;
    private bool _retiring;

    public UpdaterTests()
    {
        _store = new VersionStore(_site.Folder["data"]);
        _updater = new Updater(_store, Installed, new Credentials(_site.GatewayPath).Authority, TimeProvider.System, _log);
    }

    public long Progress { get; private set; }

    public bool InSession { get; private set; }

    public bool HasRetired => !InSession;

    public bool IsConnected => true;

    public DateTimeOffset Now => DateTimeOffset.UtcNow;

    void IRunningChair.RetireWhenIdle() => _retiring = true;

    public void Dispose() => _site.Dispose();

    Task<Stream> IPackageSource.OpenPackageAsync(CancellationToken cancellation)
    {
        _fetches++;
        return Task.FromResult<Stream>(new MemoryStream(_served));
    }

    [Fact]
    public async Task A_signed_package_is_unpacked_as_dpkg_would_and_is_chosen_at_the_next_start()
    {
        string package = _site.Package("1.10.0");
        await ConsiderAsync(Serve(package));

        TrialSite.Run("dpkg-deb", "--extract", package, _site.Folder["dpkg"]);
        Assert.Equal(0, TrialSite.Run("diff", "-r", _site.Folder["dpkg/usr/lib/edgeidh"], Path.GetDirectoryName(_store.ProgramOf(Newer))!).ExitCode);
        Assert.Equal((true, UpdateState.Waiting), (_retiring, _updater.Status!.State));
        _updater.SwitchIfRetired(this);
        Assert.Equal((Newer, true), _store.Choose(Installed));
    }

    [Theory]
    [InlineData("tampered", "not the package that was signed")]
    [InlineData("lengthened", "not the package that was signed")]
    [InlineData("cut", "cut off")]
    [InlineData("older", "older than 1.0.0")]
    [InlineData("relabelled", "not signed with this site's key")]
    [InlineData("foreign", "not signed with this site's key")]
    [InlineData("architecture", "it is for")]
    public async Task A_bad_update_is_refused_logged_once_and_leaves_nothing(string fault, string reason)
    {
        using var elsewhere = new TrialSite();
        string other = DebPackage.OwnArchitecture == "arm64" ? "amd64" : "arm64";
        string version = fault is "older" or "relabelled" ? "0.9.0" : "1.10.0";
        string package = _site.Package(version, architecture: fault == "architecture" ? other : null);
        Offer offer = Serve(package);
        offer = fault switch { "relabelled" => offer with { Release = Newer }, "foreign" => elsewhere.Offer(package), _ => offer };
        _served = fault switch
        {
            "tampered" => [.. _served[..^9], (byte)~_served[^9], .. _served[^8..]],
            "lengthened" => [.. _served, 0],
            "cut" => _served[..^1000],
            _ => _served,
        };

        await ConsiderAsync(offer);
        await ConsiderAsync(offer);
        _updater.SwitchIfRetired(this);
        Assert.Contains(reason, Assert.Single(_log.All));
        Assert.Equal((false, UpdateState.Refused, null), (_retiring, _updater.Status!.State, _store.Choose(Installed)));
        Assert.Empty(Directory.Exists(_site.Folder["data"]) ? Directory.GetFiles(_site.Folder["data"], "*", SearchOption.AllDirectories) : []);
    }

    [Fact]
    public async Task A_package_that_cannot_be_unpacked_is_refused_with_the_reason_and_not_fetched_again()
    {
        Offer offer = Serve(_site.Package("1.10.0"));
        Directory.CreateDirectory(_site.Folder["data/updates"]);
        string inTheWay = _site.Folder.Write("data/updates/1.10.0", "a file where the release's folder must go");

        await ConsiderAsync(offer);
        await ConsiderAsync(offer);

        Assert.Equal((UpdateState.Refused, 1), (_updater.Status!.State, _fetches));
        Assert.Contains("cannot be unpacked", _updater.Status.Reason);
        Assert.Contains(inTheWay, _updater.Status.Reason);
    }

    [Fact]
    public async Task A_waiting_release_is_not_chosen_after_a_crash_or_a_stop_in_a_session()
    {
        InSession = true;
        await ConsiderAsync(Serve(_site.Package("1.10.0")));
        Assert.Null(_store.Choose(Installed));

        _updater.SwitchIfRetired(this);
        Assert.Null(_store.Choose(Installed));
    }

    [Fact]
    public async Task An_offer_that_is_withdrawn_during_a_session_is_never_run()
    {
        await ConsiderAsync(Serve(_site.Package("1.10.0")));
        await ConsiderAsync(null);
        _updater.SwitchIfRetired(this);
        Assert.Null(_store.Choose(Installed));
    }

    [Fact]
    public async Task A_release_that_was_rolled_back_is_not_tried_again_until_it_is_offered_again()
    {
        string package = _site.Package("1.10.0");
        Offer offer = Serve(package);
        await ConsiderAsync(offer);
        _updater.SwitchIfRetired(this);
        Assert.Equal([true, true, true, false], Enumerable.Range(0, 4).Select(_ => _store.Choose(Installed) is not null).ToArray());

        var restarted = new Updater(_store, Installed, new Credentials(_site.GatewayPath).Authority, TimeProvider.System, _log);
        await restarted.ConsiderAsync(offer, this, this, TestContext.Current.CancellationToken);
        Assert.Equal(1, _fetches);
        await restarted.ConsiderAsync(Serve(package), this, this, TestContext.Current.CancellationToken);
        restarted.SwitchIfRetired(this);
        Assert.Equal((Newer, true), _store.Choose(Installed));
    }

    [Fact]
    public void A_newer_package_from_dpkg_outranks_an_older_update()
    {
        Directory.CreateDirectory(_site.Folder["data/updates"]);
        _store.Keep(Newer);
        Assert.Equal((Newer, false), _store.Choose(Installed));
        Assert.Null(_store.Choose(new Version(2, 0, 0)));
    }

    [Fact]
    public void A_package_that_is_cut_anywhere_or_is_another_programs_is_refused_with_a_message()
    {
        byte[] whole = File.ReadAllBytes(_site.Package("1.10.0"));
        Gen.OneOf(Gen.Int[0, 600], Gen.Int[0, whole.Length - 2]).ForAll(60, length =>
        {
            string cut = _site.Folder.Write("cut.deb", whole[..length]);
            Assert.Equal(
                Assert.Throws<BadInputException>(() => new DebPackage(cut)).Message,
                Assert.Throws<BadInputException>(() => DebPackage.InPlace(cut)).Message);
        });
        Assert.Contains("another program", Assert.Throws<BadInputException>(() => new DebPackage(_site.Package("1.0.0", name: "other"))).Message);
    }

    [Fact]
    public void A_package_with_one_wrong_bit_in_its_files_is_refused_before_it_can_be_signed()
    {
        byte[] whole = File.ReadAllBytes(_site.Package("1.10.0"));

        // All of this range is the library, whose random bytes gzip stores as they are.
        Gen.Select(Gen.Int[40_000, 160_000], Gen.Int[0, 7]).ForAll(30, flip =>
        {
            byte[] damaged = [.. whole];
            damaged[flip.Item1] ^= (byte)(1 << flip.Item2);
            Assert.Contains("Copy it again", Assert.Throws<BadInputException>(() => _site.Offer(_site.Folder.Write("damaged.deb", damaged))).Message);
        });
    }

    [Fact]
    public async Task The_watchdog_is_fed_only_while_the_chair_makes_progress()
    {
        var (systemd, time) = (new Systemd(), new CountingTime());
        using var stop = new CancellationTokenSource();
        Task feeding = new Watchdog(systemd, TimeSpan.FromSeconds(30), time).RunAsync(this, stop.Token);
        foreach ((int look, bool works) in new[] { true, true, false, false, false, true }.Index())
        {
            Progress += works ? 1 : 0;
            time.Advance(TimeSpan.FromSeconds(3));
            await Wait.UntilAsync(() => time.Timers == look + 2, "the next look");
        }

        await stop.CancelAsync();
        await feeding;
        Assert.Equal(["READY=1", "WATCHDOG=1", "WATCHDOG=1", "WATCHDOG=1"], systemd.Told);
    }

    private Offer Serve(string package)
    {
        _served = File.ReadAllBytes(package);
        return _site.Offer(package);
    }

    private Task ConsiderAsync(Offer? offer) => _updater.ConsiderAsync(offer, this, this, TestContext.Current.CancellationToken);

    private sealed class Systemd : ISystemdNotifier
    {
        public ConcurrentQueue<string> Told { get; } = new();

        public bool IsEnabled => true;

        public void Notify(ServiceState state) => Told.Enqueue(state.ToString());
    }

    private sealed class CountingTime : FakeTimeProvider
    {
        public int Timers { get; private set; }

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            ITimer timer = base.CreateTimer(callback, state, dueTime, period);
            Timers++;
            return timer;
        }
    }
}

/// <summary>A log that keeps its lines.</summary>
internal sealed class Lines : ILogger
{
    public ConcurrentQueue<string> All { get; } = new();

    public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        All.Enqueue(formatter(state, exception));
}

namespace EdgeIdh.Tests.Drills;

/// <summary>
/// Real chairs and a real gateway, under a seeded run of faults that overlap. At the end the store must equal the
/// analysis of every recording. This is its short form, with one fault of each kind; tests/drills/faults.sh sets
/// DRILL_FAULTS for the long one. The faults that not every machine can make also have tests of their own, which skip
/// where they cannot.
/// </summary>
public sealed class FaultDrill(ITestOutputHelper output) : IDisposable
{
    private static readonly int Count = Setting("DRILL_FAULTS") ?? Enum.GetValues<Fault>().Length;
    private static readonly int Seed = Setting("DRILL_SEED") ?? 1;
    private static readonly TimeSpan[] ClockOffsets = [TimeSpan.FromHours(-1), TimeSpan.FromDays(400), TimeSpan.Zero];

    private readonly TempFolder _folder = new();
    private readonly Mosquitto _broker = new(mostQueued: 1000);
    private readonly Postgres _postgres = new();
    private readonly Web _web = new(new Uri($"http://127.0.0.1:{Ports.Free()}"));
    private readonly List<DrilledChair> _chairs = [];
    private readonly List<Link> _links = [];
    private readonly Dictionary<object, Task> _running = [];
    private DrilledGateway _gateway = null!;
    private bool _isOutside;

    private enum Fault
    {
        KillChair,
        TornTails,
        CutLink,
        StallLink,
        KillBroker,
        KillGateway,
        Database,
        FullDisk,
        ReadOnlyDisk,
        Restore,
        ClockStep,
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("kind", "long")]
    public async Task After_every_fault_that_can_be_made_here_the_store_equals_the_analysis(bool onMosquittoAndPostgres)
    {
        bool hasDisk = await SetUpAsync(onMosquittoAndPostgres);
        await DrillAsync([.. Enum.GetValues<Fault>().Where(fault => IsPossible(fault, hasDisk))], Count);
    }

    [Fact]
    [Trait("kind", "long")]
    public async Task After_a_full_disk_and_a_read_only_one_the_store_equals_the_analysis()
    {
        bool hasDisk = await SetUpAsync(isOutside: false);
        Assert.SkipUnless(hasDisk, "No disk can be made to fail. Run it as root, so that it can mount a small one.");
        await DrillAsync([Fault.FullDisk, Fault.ReadOnlyDisk], count: 4);
    }

    [Fact]
    [Trait("kind", "long")]
    public async Task After_steps_of_the_clocks_the_store_equals_the_analysis()
    {
        Assert.SkipUnless(FakedClock.IsAvailable, "No clock can be stepped. To allow it, run: sudo apt install faketime");
        await SetUpAsync(isOutside: false);
        await DrillAsync([Fault.ClockStep], count: 2 * ClockOffsets.Length);
    }

    public void Dispose()
    {
        foreach (IDisposable? part in (IDisposable?[])[.. _chairs, .. _links, _gateway, _web, _broker, _postgres, _folder])
            part?.Dispose();
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, null) : null;

    private static bool IsPossible(Fault fault, bool hasDisk) => fault switch
    {
        _ when $"{fault}" == Environment.GetEnvironmentVariable("DRILL_WITHOUT") => false,
        Fault.FullDisk or Fault.ReadOnlyDisk => hasDisk,
        Fault.ClockStep => FakedClock.IsAvailable,
        _ => true,
    };

    private static async Task OutageAsync(Action kill, TimeSpan duration, Func<Task> start)
    {
        kill();
        await Task.Delay(duration);
        await start();
    }

    private static async Task RestartChairAsync(DrilledChair chair, Random? tear, TimeSpan duration)
    {
        chair.Kill();
        if (tear is not null)
            chair.Tear(tear);
        await Task.Delay(duration);
        chair.Start();
    }

    private async Task DrillAsync(Fault[] kinds, int count)
    {
        using var done = new CancellationTokenSource();
        Task nurses = Task.WhenAll(_chairs.Select((chair, i) => chair.AttendAsync(new Random(Seed + i), done.Token)));
        List<Fault> made = await MakeFaultsAsync(kinds, count);
        await done.CancelAsync();
        await nurses;
        await Task.WhenAll(_chairs.Select(chair => chair.SettleAsync()));

        (int Sessions, int Rows)[] compared = await Task.WhenAll(_chairs.Select(chair => chair.CompareAsync()));
        string counts = string.Join(", ", made.Order().CountBy(fault => fault).Select(pair => $"{pair.Key} {pair.Value}"));
        output.WriteLine(
            $"{made.Count} faults ({counts}): {compared.Sum(each => each.Rows)} rows of {compared.Sum(each => each.Sessions)} "
            + $"sessions are equal, and {_chairs.Sum(chair => chair.LostMessages)} messages went with a chair that was killed on a failed disk.");
        Assert.All(compared, each => Assert.True(each.Rows > 10));
    }

    private async Task<bool> SetUpAsync(bool isOutside)
    {
        _isOutside = isOutside;
        await Executable.SucceedAsync(
            "simulate", "--scenario", "sudden-idh", "--seed", $"{Seed}", "--minutes", "10", "--out", _folder["source"]);
        _gateway = isOutside
            ? new DrilledGateway(_folder, _web, ["--broker", (await _broker.StartAsync()).Url], await _postgres.StartAsync())
            : new DrilledGateway(_folder, _web, ["--mqtt-listen", _broker.Url], postgres: null);
        _gateway.Start();
        for (int i = 0; i < 3; i++)
        {
            _links.Add(new Link(_broker.Port));
            _chairs.Add(new DrilledChair($"c{i}", _folder[$"c{i}"], _folder["source/session.idh"], _links[i].Url, speed: 20, _web));
        }

        bool hasDisk = _chairs[0].TryMountDisk();
        _chairs.ForEach(chair => chair.Start());
        await Task.WhenAll(_chairs.Select(chair => _web.WaitForAsync(chair.Path)));
        return hasDisk;
    }

    /// <summary>Each kind in turn, shuffled.</summary>
    private async Task<List<Fault>> MakeFaultsAsync(Fault[] kinds, int count)
    {
        var random = new Random(Seed);
        List<Fault> faults = [.. Enumerable.Range(0, count).SelectMany(_ => kinds.OrderBy(_ => random.Next())).Take(count)];
        foreach ((int i, Fault fault) in faults.Index())
        {
            await Task.Delay(random.Next(100, 900));
            if (fault >= Fault.FullDisk)
                await MakeAloneAsync(fault, round: i / kinds.Length);
            else
                await StartOverlappingAsync(fault, random);
        }

        await Task.WhenAll(_running.Values);
        return faults;
    }

    /// <summary>It waits only for the last fault on the same part.</summary>
    private async Task StartOverlappingAsync(Fault fault, Random random)
    {
        int seat = random.Next(_chairs.Count);
        DrilledChair chair = _chairs[seat];
        Link link = _links[seat];
        var duration = TimeSpan.FromSeconds(random.Between(0.1, fault == Fault.StallLink ? 7 : 2));
        var tear = new Random(random.Next());
        (object Part, Func<Task> Make) plan = fault switch
        {
            Fault.KillChair => (chair, () => RestartChairAsync(chair, tear: null, duration)),
            Fault.TornTails => (chair, () => RestartChairAsync(chair, tear, duration)),
            Fault.CutLink => (link, () => link.CutAsync(duration)),
            Fault.StallLink => (link, () => link.StallAsync(duration)),
            Fault.KillBroker when _isOutside => (_broker, () => OutageAsync(_broker.Kill, duration, _broker.StartAsync)),
            Fault.Database when _isOutside => (_postgres, () => OutageAsync(_postgres.Kill, duration, _postgres.StartAsync)),
            Fault.Database => (_gateway, () => _gateway.LockSqliteAsync(4 * duration)),
            _ => (_gateway, () => _gateway.RestartAsync(() => Task.Delay(duration))),
        };
        await _running.GetValueOrDefault(plan.Part, Task.CompletedTask);
        _running[plan.Part] = Task.Run(plan.Make);
    }

    /// <summary>These check what follows at once, so they wait for every other fault to be over.</summary>
    private async Task MakeAloneAsync(Fault fault, int round)
    {
        await Task.WhenAll(_running.Values);

        // The embedded broker keeps a chair's checkpoint through a restart. Mosquitto keeps it if only the gateway restarts.
        Task MaybeRestartGatewayAsync() => round % 2 == 1 ? _gateway.RestartAsync(() => Task.CompletedTask) : Task.CompletedTask;
        await (fault switch
        {
            Fault.FullDisk => _chairs[0].FillDiskAsync(kill: round % 2 == 0),
            Fault.ReadOnlyDisk => _chairs[0].MakeDiskReadOnlyAsync(kill: round % 4 >= 2, MaybeRestartGatewayAsync),
            Fault.Restore => RestoreAsync(),
            _ => StepClocksAsync(round),
        });
    }

    private async Task RestoreAsync()
    {
        await _gateway.BackUpAsync();
        string[] sessions = await Task.WhenAll(_chairs.Select(chair => chair.RunWholeSessionAsync()));
        await _gateway.RestoreAsync();
        await Task.WhenAll(sessions.Select(path => _web.WaitForAsync(path, session => (bool)session["complete"]!)));
    }

    private async Task StepClocksAsync(int round)
    {
        _gateway.Clock.StepTo(ClockOffsets[round % ClockOffsets.Length]);
        _chairs[round % _chairs.Count].Clock.StepTo(ClockOffsets[(round + 1) % ClockOffsets.Length]);
        await _web.WaitForAsync("/api/v1/time", told =>
            ((DateTimeOffset)told["time"]! - DateTimeOffset.UtcNow - _gateway.Clock.Offset).Duration().TotalMinutes < 5);

        string?[] errors = await Task.WhenAll(_chairs.Select(chair => chair.CommandUntilAnsweredAsync("'acknowledge'")));
        Assert.All(errors, error => Assert.DoesNotContain("expired", error ?? ""));
    }
}

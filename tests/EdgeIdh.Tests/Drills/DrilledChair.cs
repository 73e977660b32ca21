using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Drills;

/// <summary>A chair's process and folder in a drill, with a nurse who keeps it busy, and the check of what it left in the store.</summary>
internal sealed class DrilledChair(string id, string folder, string source, string brokers, double speed, Web web) : IDisposable
{
    // Held by whoever must not have a session start or end under them.
    private readonly SemaphoreSlim _nurse = new(1);
    private readonly Dictionary<string, double> _diskFailedAtS = [];

    // Such a kill takes with it the messages that were in the chair's hands at that moment. No other fault may lose one.
    private readonly HashSet<string> _killedWithFailedDisk = [];
    private Executable? _process;
    private bool _isMounted;

    public string Path => $"/api/v1/units/u/chairs/{id}";

    public FakedClock Clock { get; } = new($"{folder}-clock");

    public int LostMessages { get; private set; }

    /// <summary>Puts the folder on a small disk of its own. That takes root.</summary>
    public bool TryMountDisk()
    {
        Directory.CreateDirectory(folder);
        _isMounted = Environment.IsPrivilegedProcess && Run("mount", "-t", "tmpfs", "-o", "size=96m", "tmpfs", folder);
        return _isMounted;
    }

    public void Start() => _process = new Executable(
        ["chair", "--unit", "u", "--chair", id, "--broker", brokers, "--data", folder, "--source", source, "--speed", $"{speed}"],
        [("EDGEIDH_AUTO_START", "false"), ("EDGEIDH_DISK_BUDGET_MB", "1000"), .. Clock.Variables]);

    public void Kill()
    {
        if (_process is { HasExited: true })
            Assert.Fail($"Chair {id} exited by itself: {_process.WaitAsync().Result}");
        _process?.Dispose();
        _process = null;
    }

    /// <summary>What a power cut adds to a kill: the recording ends in part of a write, and the unsynced outbox is short.</summary>
    public void Tear(Random random)
    {
        if ((string?)JsonNode.Parse(File.ReadAllText($"{folder}/open-session.json"))!["session"] is not { } session)
            return;

        byte[] part = new byte[random.Next(1, 3000)];
        random.NextBytes(part);
        File.AppendAllBytes($"{folder}/sessions/{session}.idh", [0xC4, 0x1D, .. part]);
        using FileStream outbox = File.Open($"{folder}/outbox/{session}.outbox", FileMode.OpenOrCreate);
        outbox.SetLength(Math.Max(0, outbox.Length - random.Next(1, 20_000)));
    }

    /// <summary>Fills the disk in a session, and sees that a low reading alarms. Nothing else may be failing meanwhile.</summary>
    public Task FillDiskAsync(bool kill) => FailDiskAsync(
        kill,
        fail: () => Run("sh", "-c", $"cat /dev/zero >>'{folder}/filler' 2>/dev/null"),
        mend: () =>
        {
            if (kill)
                Kill();
            File.Delete($"{folder}/filler");
            if (kill)
                Start();
            return Task.CompletedTask;
        });

    /// <summary>The same on a read-only disk, which is mended only while the chair is off.</summary>
    /// <param name="kill">False shuts it down in good order.</param>
    /// <param name="meanwhile">What else happens while it is off.</param>
    public Task MakeDiskReadOnlyAsync(bool kill, Func<Task> meanwhile) => FailDiskAsync(
        kill,
        fail: () =>
        {
            // Linux will not remount a disk under a file that is open for writing.
            Kill();
            Assert.True(Run("mount", "-o", "remount,ro", folder));
            Start();
        },
        mend: async () =>
        {
            await (kill ? Task.CompletedTask : ShutDownAsync());
            Kill();
            await meanwhile();
            Assert.True(Run("mount", "-o", "remount,rw", folder));
            Start();
        });

    /// <summary>Ends the open session, starts and ends another, and waits until the store has it.</summary>
    /// <returns>Its path in the API.</returns>
    public async Task<string> RunWholeSessionAsync()
    {
        await _nurse.WaitAsync();
        string path = $"{Path}/sessions/{(await StartFreshSessionAsync())["session"]}";
        await CommandUntilAnsweredAsync("'stop'");
        _nurse.Release();
        await web.WaitForAsync(path, session => (bool)session["complete"]!);
        return path;
    }

    /// <summary>Sends a command until the chair itself has answered it.</summary>
    /// <returns>Why it was refused, or null.</returns>
    public async Task<string?> CommandUntilAnsweredAsync(string members)
    {
        string command = $"{{'id': '{Guid.NewGuid():N}', 'type': {members}}}";
        string? error = null;
        await Wait.UntilAsync(
            async () =>
            {
                await web.WaitForAsync(Path, view => (bool)view["online"]!);
                (HttpStatusCode status, JsonNode? body) = await web.CommandAsync(command, Path);
                error = (string?)body?["error"];
                return status != HttpStatusCode.GatewayTimeout && error?.Contains("offline") != true;
            },
            $"chair {id} to answer {members}");
        return error;
    }

    /// <summary>Starts sessions, enters readings, acknowledges and stops, and minds no refusal.</summary>
    public async Task AttendAsync(Random random, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            await _nurse.WaitAsync(CancellationToken.None);
            bool isIdle = (await web.GetAsync(Path))?["session"] is null;
            await TryCommandAsync(isIdle ? "'start', 'systolic_mmhg': 140" : NextTask(random));
            _nurse.Release();
            await Task.Delay(random.Next(300, 1500), CancellationToken.None);
        }
    }

    /// <summary>Ends the session, and waits until the chair believes that all is stored.</summary>
    public Task SettleAsync() => Wait.UntilAsync(
        async () =>
        {
            await TryCommandAsync("'stop'");
            return await IsIdleAsync() && Directory.GetFiles($"{folder}/outbox", "*.outbox").Length == 0;
        },
        $"chair {id} to empty its outbox",
        limitS: 240);

    /// <summary>Holds the store to the analysis of each recording, up to where its disk failed if it did.</summary>
    /// <returns>How many sessions and rows were compared.</returns>
    public async Task<(int Sessions, int Rows)> CompareAsync()
    {
        using var results = new TempFolder();
        string[] sessions = [.. (await web.ListAsync($"{Path}/sessions")).Select(session => (string)session["session"]!)];
        Assert.Empty(new DirectoryInfo($"{folder}/sessions").GetFiles().Select(file => file.Name[..^4]).Except(sessions));

        int rows = 0;
        foreach (string session in sessions)
        {
            await File.WriteAllBytesAsync(results[$"{session}.idh"], await RecordingAsync(session));
            await Executable.SucceedAsync("analyze", results[$"{session}.idh"], "--out", results[session]);
            DrilledSession stored = await DrilledSession.ReadAsync(web, Path, session);
            stored.AssertWhole();
            rows += stored.AssertEquals(results[session], _diskFailedAtS.GetValueOrDefault(session, double.PositiveInfinity));
            LostMessages += stored.Lost;
            if (_diskFailedAtS.ContainsKey(session))
                AssertOutlastedItsDisk(stored);
            if (!_killedWithFailedDisk.Contains(session))
                Assert.Equal(0, stored.Lost);
        }

        return (sessions.Length, rows);
    }

    /// <summary>The card's copy goes early if the gateway has its own, and its clock steps forward.</summary>
    private async Task<byte[]> RecordingAsync(string session)
    {
        try
        {
            return await File.ReadAllBytesAsync($"{folder}/sessions/{session}.idh");
        }
        catch (FileNotFoundException)
        {
            return await web.Http.GetByteArrayAsync($"{Path}/sessions/{session}/recording");
        }
    }

    public void Dispose()
    {
        _process?.Dispose();
        _nurse.Dispose();
        if (_isMounted)
            Run("umount", folder);
    }

    private static void AssertOutlastedItsDisk(DrilledSession stored)
    {
        foreach (int systolicMmHg in (int[])[66, 62])
        {
            IEnumerable<JsonNode> entries = stored.EventsOf("cuff").Where(row => (double)row["systolic_mmhg"]! == systolicMmHg);
            Assert.Single(entries.DistinctBy(row => (int)row["reading"]!));
        }
    }

    private static string NextTask(Random random) => random.Next(12) switch
    {
        0 => "'stop'",
        < 4 => "'acknowledge'",
        _ => $"'cuff', 'systolic_mmhg': {random.Next(70, 160)}",
    };

    private static bool Has(JsonNode view, string alarm) =>
        view["alarms"]!.AsArray().Any(each => (string?)each!["alarm"] == alarm);

    private static bool Run(string program, params string[] arguments)
    {
        using var process = Process.Start(program, arguments);
        process.WaitForExit();
        return process.ExitCode == 0;
    }

    private async Task ShutDownAsync()
    {
        using Executable process = _process!;
        _process = null;
        process.Terminate();
        Assert.Equal(0, (await process.WaitAsync()).ExitCode);
    }

    private async Task FailDiskAsync(bool kill, Action fail, Func<Task> mend)
    {
        await _nurse.WaitAsync();
        await StartFreshSessionAsync();
        JsonNode before = await web.WaitForAsync(Path, view => (double?)view["features"]?["time_s"] >= 15);
        _diskFailedAtS[(string)before["session"]!] = (double)before["features"]!["time_s"]!;
        if (kill)
            _killedWithFailedDisk.Add((string)before["session"]!);

        fail();
        await web.WaitForAsync(Path, view => Has(view, "storage_fault"));
        Assert.Null(await CommandUntilAnsweredAsync("'cuff', 'systolic_mmhg': 66"));
        await web.WaitForAsync(Path, view => Has(view, "low_pressure") && Has(view, "storage_fault"));
        await WaitUntilStoredAsync(before, systolicMmHg: 66);
        await mend();

        JsonNode after = await web.WaitForAsync(Path, view => (bool)view["online"]! && !Has(view, "storage_fault"));
        Assert.True(Has(after, "low_pressure"), "The red alarm went with the disk.");
        Assert.Null(await CommandUntilAnsweredAsync("'cuff', 'systolic_mmhg': 62"));
        await WaitUntilStoredAsync(before, systolicMmHg: 62);
        _nurse.Release();
    }

    private Task WaitUntilStoredAsync(JsonNode view, int systolicMmHg) => Wait.UntilAsync(
        async () => (await web.ListAsync($"{Path}/sessions/{view["session"]}/events"))
            .Any(row => (double?)row["systolic_mmhg"] == systolicMmHg),
        $"the reading of {systolicMmHg} to be stored");

    private async Task<JsonNode> StartFreshSessionAsync()
    {
        await CommandUntilAnsweredAsync("'stop'");
        await Wait.UntilAsync(IsIdleAsync, "an idle chair");
        await Wait.UntilAsync(async () => await CommandUntilAnsweredAsync("'start'") is null, "a session");
        return await web.WaitForAsync(Path, view => view["session"] is not null);
    }

    private async Task<bool> IsIdleAsync() => await web.GetAsync(Path) is { } view && (bool)view["online"]! && view["session"] is null;

    private async Task TryCommandAsync(string members) =>
        await ((Task)web.CommandAsync($"{{'type': {members}}}", Path)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}

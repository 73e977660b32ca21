using System.Buffers;
using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Chair;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;

namespace EdgeIdh.Tests.Chair;

/// <summary>What a test chooses about one run of a chair.</summary>
internal sealed record Run(string Folder)
{
    public double UptimeS { get; init; }

    public string BootId { get; init; } = "first";

    public double Speed { get; init; } = 600;

    public double DurationS { get; init; } = 1e6;

    public string Source { get; init; } = "pulse";

    public SourceKind Kind { get; init; } = SourceKind.File;

    public bool AutoStart { get; init; } = true;

    public MonitorSettings Monitor { get; init; } = new();

    public TimeProvider Time { get; init; } = TimeProvider.System;

    public Func<string, Stream>? OpenFile { get; init; }

    /// <summary>False leaves it to the test to call <see cref="ChairBench.Connect"/>.</summary>
    public bool HasBroker { get; init; } = true;

    /// <summary>What the broker holds on <c>checkpoint</c>.</summary>
    public byte[] Checkpoint { get; init; } = [];

    public string MachineId { get; init; } = "board";
}

/// <summary>A chair's engine on a real folder, stepped by the test, with every message that it lets out kept.</summary>
internal sealed class ChairBench : ILinkStatus, IDisposable
{
    private readonly DataFolder _data;
    private Task? _caughtUp;

    public ChairBench(Run run)
    {
        _data = run.OpenFile is null ? new DataFolder(run.Folder) : new DataFolder(run.Folder) { OpenFile = run.OpenFile };
        var source = new ChairSource(run.Kind, run.Source, () => new SourceFeed(new Pulse(run.DurationS)));
        var settings = new ChairSettings(new ChairId("u", "c"), [], source)
        {
            Speed = run.Speed,
            AutoStart = run.AutoStart,
            Monitor = run.Monitor,
        };
        var computer = new HostComputer(run.BootId, () => TimeSpan.FromSeconds(run.UptimeS), () => false)
        {
            MachineId = run.MachineId,
        };
        Services = new ChairServices(settings, _data, computer, run.Time, Log);
        Engine = new ChairEngine(Services, link: this, moreHealth: () => []);
        Checkpoint = run.Checkpoint;
        if (run.HasBroker)
            Connect();
    }

    public ChairServices Services { get; }

    public ChairEngine Engine { get; }

    public ChairClock Clock => Services.Clock;

    public LogLines Log { get; } = new();

    public string? Trouble { get; set; }

    public bool IsIdShared { get; set; }

    /// <summary>What the broker holds on <c>checkpoint</c>.</summary>
    public byte[] Checkpoint { get; private set; }

    public List<JsonNode> Numbered { get; } = [];

    public List<(Topic Topic, JsonNode Json)> Present { get; } = [];

    public string Recording => Directory.GetFiles(_data.SessionsPath, "*.idh").Single();

    /// <summary>The alarms as last published, each as its name and state.</summary>
    public string[] Alarms =>
        [.. Last(Topic.Alarms)?["active"]!.AsArray().Select(alarm => $"{alarm!["alarm"]} {alarm["state"]}") ?? []];

    public JsonNode? Last(Topic topic) => Present.LastOrDefault(message => message.Topic == topic).Json;

    public ChairBench Until(Func<bool> condition)
    {
        TimeSpan wait = TimeSpan.Zero;
        for (var waited = Stopwatch.StartNew(); !condition(); Collect())
        {
            Assert.True(waited.Elapsed.TotalSeconds < 90, $"Gave up waiting. {string.Join('\n', Log.Lines)}");
            wait = TimeSpan.FromMilliseconds(Math.Min(5, Engine.Step(wait).TotalMilliseconds));
        }

        return this;
    }

    /// <summary>As a link does, it says nothing until the chair has read its checkpoint.</summary>
    public void Connect()
    {
        if (Checkpoint.Length > 0)
            Services.Inbox.TakeCheckpoint(Checkpoint);
        _caughtUp = Services.Inbox.CatchUpAsync();
    }

    public ChairBench UntilRow(double timeS) =>
        Until(() => (double?)Numbered.FindLast(row => row["type"] is null)?["time_s"] >= timeS);

    public ChairBench UntilEnd() => Until(() => Numbered.Exists(row => (string?)row["state"] == "ended"));

    /// <param name="json">Single quotes stand for double ones.</param>
    public void Send(string json)
    {
        var payload = new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));
        Services.Inbox.Take(CommandRequest.Parse(payload, retained: false));
    }

    /// <returns>Why it was refused, or null.</returns>
    public string? ErrorOf(string json) => (string?)Ask(json)["error"];

    public JsonNode Ask(string json)
    {
        int before = Present.Count(message => message.Topic == Topic.Replies);
        Send(json);
        return Until(() => Present.Count(message => message.Topic == Topic.Replies) > before).Last(Topic.Replies)!;
    }

    /// <summary>Copies the folder as a power cut could leave it: the recording last, since it is written first.</summary>
    public string Cut(string to)
    {
        Directory.CreateDirectory(Path.Combine(to, "outbox"));
        Directory.CreateDirectory(Path.Combine(to, "sessions"));
        string[] paths =
        [
            .. Directory.GetFiles(_data.OutboxPath),
            .. Directory.GetFiles(_data.Root, "*.json"),
            .. Directory.GetFiles(_data.SessionsPath),
        ];
        foreach (string path in paths)
            File.Copy(path, Path.Combine(to, Path.GetRelativePath(_data.Root, path)));
        return to;
    }

    public void Dispose()
    {
        Engine.Dispose();
        Services.Dispose();
    }

    private void Collect()
    {
        if (_caughtUp is not { IsCompleted: true })
            return;

        Outbox outbox = Services.Outbox;
        CollectPresent(outbox);
        while (outbox.Backlog.Next() is { } next)
        {
            CollectPresent(outbox);
            Numbered.Add(JsonNode.Parse(next.Log.Read(next.Seq)!.Payload)!);
            outbox.Backlog.Published(next.Log, next.Seq);
        }
    }

    private void CollectPresent(Outbox outbox)
    {
        while (outbox.Next() is { } message)
        {
            if (message.Topic == Topic.Checkpoint)
                Checkpoint = message.Payload;
            else
                Present.Add((message.Topic, JsonNode.Parse(message.Payload)!));
            outbox.Delivered(message);
        }
    }

    /// <summary>A PPG whose rate and size wander, so that no two rows are alike.</summary>
    private sealed class Pulse(double durationS) : ISampleSource
    {
        private long _samples;

        public SignalLayout Layout { get; } = new(100, [new Channel(Role.Ppg, "ppg", "")]);

        public bool TryRead(out SampleBlock block)
        {
            static double At(double t) => (1 + 0.2 * Math.Sin(t / 50)) * Math.Exp(2 * Math.Sin(Math.Tau * (1.2 * t + 3 * Math.Sin(t / 30))));

            block = new SampleBlock([[.. Enumerable.Range(0, 100).Select(i => At((_samples + i) / 100.0))]], 100);
            return (_samples += 100) <= 100 * durationS;
        }

        public void Dispose()
        {
        }
    }
}

/// <summary>A file whose writes can be made to wait or to fail.</summary>
internal sealed class FaultyDisk : IDisposable
{
    public ManualResetEventSlim Answers { get; } = new(true);

    public bool IsFull { get; set; }

    public Stream Open(string path) => new Faulty(path, this);

    public void Dispose() => Answers.Dispose();

    private sealed class Faulty(string path, FaultyDisk disk) : FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0)
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
            disk.Answers.Wait();
            bool full = disk.IsFull;
            base.Write(buffer, offset, full ? count / 2 : count);
            if (full)
                throw new IOException("No space left on device", 28);
        }
    }
}

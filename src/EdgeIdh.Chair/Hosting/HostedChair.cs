using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Hosting;

/// <summary>A chair's engine in a gateway. It takes a turn when a command comes, and otherwise once a second.</summary>
[SuppressMessage("Design", "CA1001", Justification = "StopAsync disposes of all.")]
internal sealed partial class HostedChair : IHostedChair, ILinkStatus
{
    private const int MostStepsInTurn = 100;

    private static readonly TimeSpan TurnEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(20);

    // A gateway's receipts come every 5 s at the least.
    private static readonly TimeSpan ReceiptWithin = TimeSpan.FromSeconds(6);

    private readonly Lock _turn = new();
    private readonly ChairServices _chair;
    private readonly ChairEngine _engine;
    private readonly Action<Message> _publish;
    private readonly Action<Action> _schedule;
    private readonly ITimer _timer;
    private readonly BackgroundWriter _budget;
    private readonly CancellationTokenSource _stop = new();
    private readonly Lazy<Task> _stopping;
    private Task _sending = Task.CompletedTask;
    private int _isScheduled;
    private volatile bool _isRunning;

    /// <param name="schedule">Has a turn taken on a thread that may wait for the disk.</param>
    public HostedChair(ChairServices chair, Action<Message> publish, Action<Action> schedule)
    {
        _chair = chair;
        _publish = publish;
        _schedule = schedule;
        _engine = new ChairEngine(chair, link: this, moreHealth: () => []);
        _timer = chair.Time.CreateTimer(_ => AskForTurn(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        _budget = new BackgroundWriter(chair.Budget!.EnforceOnMessages);
        _stopping = new Lazy<Task>(StopOnceAsync);
    }

    public string Instance => _chair.Instance;

    /// <summary>There is no link to lose.</summary>
    public string? Trouble => null;

    public bool IsIdShared => false;

    private bool IsIdle => _engine.Session is null && !_engine.HasCommands;

    private bool IsDelivered => _chair.Outbox.Backlog.Undelivered == 0;

    public void Connect()
    {
        _isRunning = true;
        _sending = SendAsync(_chair.Inbox.CatchUpAsync());
        AskForTurn();
    }

    public void Receive(Message message, bool retained)
    {
        if (_stopping.IsValueCreated || message.Payload.Length == 0)
            return;

        var payload = new ReadOnlySequence<byte>(message.Payload);
        if (message.Topic == Topic.Receipts && Receipt.Parse(payload) is { } receipt)
        {
            _chair.Outbox.Backlog.Take(receipt);
            _chair.Inbox.TakeReceipt(receipt);
        }
        else if (message.Topic == Topic.Checkpoint && retained)
        {
            _chair.Inbox.TakeCheckpoint(message.Payload);
        }
        else if (message.Topic == Topic.Commands)
        {
            _chair.Inbox.Take(CommandRequest.Parse(payload, retained));
            AskForTurn();
        }
        else if (message.Topic == Topic.Scores)
        {
            _chair.Inbox.TakeScore(payload, retained);
            AskForTurn();
        }
    }

    public async Task<bool> TryRetireAsync()
    {
        long startedAt = _chair.Time.GetTimestamp();
        while (IsIdle && !IsDelivered && _chair.Time.GetElapsedTime(startedAt) < ReceiptWithin)
            await Task.Delay(PollEvery, _chair.Time);

        // In a turn, so that no session can start in between.
        await InTurnAsync(() => _isRunning &= !(IsIdle && IsDelivered));
        if (_isRunning)
            return false;

        await StopAsync();
        return true;
    }

    public Task StopAsync() => _stopping.Value;

    private async Task StopOnceAsync()
    {
        await InTurnAsync(() =>
        {
            _isRunning = false;
            _engine.Dispose();
        });
        await _timer.DisposeAsync();
        await _stop.CancelAsync();
        await _sending;
        _stop.Dispose();
        _chair.Dispose();
    }

    private async Task SendAsync(Task caughtUp)
    {
        await caughtUp;
        string connection = ChairLink.NewId();
        _chair.Outbox.Post(Payloads.Status(online: true, connection, Instance));
        _chair.Outbox.ResendState();

        using var sender = new OutboxSender(_chair.Outbox, PublishAsync, _chair.Time);
        await sender.RunAsync(dropped: new TaskCompletionSource().Task, _stop.Token);
        await sender.SendPresentAsync();
        _publish(Payloads.Status(online: false, connection, Instance, planned: true));
    }

    private Task PublishAsync(Message message)
    {
        _publish(message);
        return Task.CompletedTask;
    }

    private Task InTurnAsync(Action work)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _schedule(() =>
        {
            Fenced(work);
            done.SetResult();
        });
        return done.Task;
    }

    private void AskForTurn()
    {
        if (_isRunning && Interlocked.Exchange(ref _isScheduled, 1) == 0)
            _schedule(() => Fenced(TakeTurn));
    }

    /// <summary>
    /// One chair's fault must stop no other. It falls silent, and so the gateway raises <c>chair_offline</c>.
    /// </summary>
    private void Fenced(Action work)
    {
        lock (_turn)
        {
            try
            {
                work();
            }
            catch (Exception error)
            {
                _isRunning = false;
                LogFailed(_chair.Logger, error);
            }
        }
    }

    private void TakeTurn()
    {
        Interlocked.Exchange(ref _isScheduled, 0);
        if (!_isRunning)
            return;

        string? session = _engine.Session?.Id;
        bool hadCommands = _engine.HasCommands;
        CatchUp();
        for (int step = 0; step < MostStepsInTurn && _engine.HasCommands; step++)
        {
            _engine.Step(TimeSpan.Zero);
            CatchUp();
        }

        if (session is not null && session != _engine.Session?.Id)
            _budget.Request();

        // If the disk stalls, it takes a turn to let out the alarm that a command has raised.
        TimeSpan wait = hadCommands ? HeldMessages.LongestWaitOfState : TurnEvery;
        _timer.Change(_engine.HasCommands || _engine.HasReplies ? PollEvery : wait, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Brings the session's clock to the present, so that a command is dated rightly.</summary>
    private void CatchUp()
    {
        int steps = 0;
        while (_engine.StepWithoutCommand() == TimeSpan.Zero && steps < MostStepsInTurn)
            steps++;
    }

    [LoggerMessage(LogLevel.Critical, "The hosted chair has failed, and is off until the gateway is restarted.")]
    private static partial void LogFailed(ILogger logger, Exception error);
}

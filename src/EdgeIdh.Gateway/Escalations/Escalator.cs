using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Prometheus;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>
/// Posts unanswered alarms to the receivers. It only looks at the chairs, on a timer of its own, so nothing that a
/// receiver or the store does can delay an alarm.
/// </summary>
internal sealed partial class Escalator : BackgroundService
{
    // A network that fails loses every chair at once. Half of these are kept for red alarms.
    private const int MostPostsAtOnce = 128;

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    // Long enough for a sound store or receiver, and short enough for a restart.
    private static readonly TimeSpan ShortWait = TimeSpan.FromSeconds(3);

    private readonly GatewaySettings _settings;
    private readonly ChairRegistry _chairs;
    private readonly Database _database;
    private readonly StoreQueue _store;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly EscalationBook _book;
    private readonly Receiver[] _receivers;
    private readonly Dictionary<Receiver, List<Task>> _posting;
    private readonly CancellationTokenSource _givingUp = new();
    private readonly TokenBucket _faultWarnings;
    private readonly Counter _posts;

    public Escalator(
        GatewaySettings settings,
        ChairRegistry chairs,
        Database database,
        StoreQueue store,
        Meters meters,
        TimeProvider time,
        ILogger<Escalator> logger)
    {
        _settings = settings;
        _chairs = chairs;
        _database = database;
        _store = store;
        _time = time;
        _logger = logger;
        _faultWarnings = new TokenBucket(perSecond: 0.01, burst: 1, time);
        _book = new EscalationBook(store.Add, time);
        _receivers = [.. settings.Receivers.Select((each, index) => new Receiver(index + 1, each, time))];
        _posting = _receivers.ToDictionary(receiver => receiver, _ => new List<Task>());
        _posts = Metrics.WithCustomRegistry(meters.Registry).CreateCounter(
            "edgeidh_escalation_posts_total", "Tries at posting an unanswered alarm.", "receiver", "outcome");
    }

    public IReadOnlyList<ReceiverState> Receivers => [.. _receivers.Select(receiver => receiver.State)];

    /// <exception cref="NotFoundException">There is no receiver of that number.</exception>
    public async Task<ReceiverState> TestAsync(int number, CancellationToken cancellation)
    {
        Receiver receiver = _receivers.ElementAtOrDefault(number - 1)
            ?? throw new NotFoundException("such receiver. The gateway's --escalate names the first");
        string? failure = await receiver.PostAsync(Notice.ForTest(number, _time.GetUtcNow()), cancellation);
        LogTest(receiver.State.Name, failure ?? "It was delivered.");
        return receiver.State with { Failure = failure };
    }

    public override void Dispose()
    {
        base.Dispose();
        _givingUp.Dispose();
        foreach (Receiver receiver in _receivers)
            receiver.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (_receivers.Length == 0)
            return;

        try
        {
            await WatchAsync(stoppingToken);
        }
        finally
        {
            // A post that is cut off may have arrived, and would be made again after the restart.
            _givingUp.CancelAfter(ShortWait);
            await Task.WhenAll(_posting.Values.SelectMany(posts => posts));
        }
    }

    private async Task WatchAsync(CancellationToken cancellation)
    {
        // With the store down, it is better to post an alarm twice than not at all.
        Task<List<StoredEscalation>> recalling = RecallAsync(cancellation);
        await Task.WhenAny(recalling, Task.Delay(ShortWait, _time, cancellation));

        bool isRestored = false;
        using var timer = new PeriodicTimer(LookEvery, _time);
        do
        {
            if (!isRestored && recalling.IsCompletedSuccessfully)
            {
                _book.Restore(await recalling);
                isRestored = true;
            }

            TryLook();
            foreach (Receiver receiver in _receivers)
                PostWhatIsDue(receiver);
        }
        while (await timer.WaitForNextTickAsync(cancellation));
    }

    private async Task<List<StoredEscalation>> RecallAsync(CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                return await _database.ReadAsync(db => EscalationTable.Open(db, _settings.Units), cancellation);
            }
            catch (StoreDownException)
            {
                await Task.Delay(ShortWait, _time, cancellation);
            }
        }
    }

    /// <summary>A fault here must not stop the gateway, and with it the station. Those under way go on.</summary>
    private void TryLook()
    {
        try
        {
            Look();
        }
        catch (Exception error)
        {
            if (_faultWarnings.TryTake())
                LogFault(error);
        }
    }

    private void Look()
    {
        // Asked first, so that a chair which is remembered during the look is not taken for one that has gone.
        bool knowsChairs = _chairs.Heartbeat.KnowsChairs;
        HashSet<(string Unit, string Chair)> concerned = _book.ChairsConcerned();
        IEnumerable<ChairView> views = _chairs.All
            .SelectMany(chair => chair.View().WithOthers())
            .Where(view => view.Alarms.Any(EscalationBook.Escalates) || concerned.Contains((view.Unit, view.Chair)));
        _book.Review([.. views.Select(WatchedChair.Of)], knowsChairs);
    }

    private void PostWhatIsDue(Receiver receiver)
    {
        List<Task> posting = _posting[receiver];
        posting.RemoveAll(post => post.IsCompleted);
        foreach (Escalation escalation in _book.Open.Where(open => open.HasWaited(receiver.After)))
        {
            Delivery delivery = escalation.DeliveryTo(receiver.State.Number);
            int room = escalation.IsRed ? MostPostsAtOnce : MostPostsAtOnce / 2;
            if (!delivery.WantsTry || posting.Count >= room)
                continue;

            StoredEscalation stored = escalation.Stored;
            Notice notice = escalation.NoticeFor(receiver.State.Number);
            delivery.WasTried = true;
            delivery.Posting = Task.Run(() => PostAsync(receiver, notice, stored, delivery));
            posting.Add(delivery.Posting);
        }
    }

    private async Task PostAsync(Receiver receiver, Notice notice, StoredEscalation stored, Delivery delivery)
    {
        string? failure;
        try
        {
            failure = await receiver.PostAsync(notice, _givingUp.Token);
        }
        catch (OperationCanceledException)
        {
            failure = "The gateway stopped before it answered.";
        }

        // Only the first failure is logged, or a receiver that is down would fill the log.
        if (failure is null || !delivery.HasFailed)
            Record(receiver.State, notice, stored, failure);

        _posts.WithLabels($"{notice.Receiver}", failure is null ? "delivered" : "failed").Inc();
        if (failure is null)
            delivery.Succeed();
        else
            delivery.Fail();
    }

    private void Record(ReceiverState receiver, Notice notice, StoredEscalation stored, string? failure)
    {
        DateTimeOffset now = _time.GetUtcNow();
        string alarm = $"{Notice.InWords(notice.Alarm)}, unanswered for {notice.UnansweredS} s,";
        string line = failure is null
            ? $"{alarm} was posted to \"{receiver.Name}\"."
            : $"{alarm} did not reach \"{receiver.Name}\". {failure}";
        string state = failure is null ? "escalated" : "escalation_failed";
        _store.Add(new EscalationPost(stored.Id, receiver.Number, receiver.Name, now, failure));
        _store.Add(new AlarmEntry(
            Id: 0, now, notice.Unit, notice.Chair, stored.Session, TimeS: null, Alarm: null, Priority: null,
            state, line, By: null));

        LogLevel level = failure is null ? LogLevel.Information : LogLevel.Warning;
        string printable = LogText.Printable(line);
        LogPost(level, stored.Chair, printable);
    }

    [LoggerMessage(LogLevel.Error, "Escalation could not look at the chairs, so an unanswered alarm may be missed.")]
    private partial void LogFault(Exception error);

    [LoggerMessage("Escalation at {Chair}: {Line}")]
    private partial void LogPost(LogLevel level, ChairId chair, string line);

    [LoggerMessage(LogLevel.Information, "A test of escalation was posted to \"{Receiver}\". {Outcome}")]
    private partial void LogTest(string receiver, string outcome);
}

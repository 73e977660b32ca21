using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging;

namespace EdgeIdh.Gateway.Live;

/// <summary>
/// One chair's id as the gateway follows it. All of it is in memory, so live alarms never wait for the store; a copy
/// there outlasts a restart.
/// </summary>
internal sealed partial class LiveChair
{
    private static readonly TimeSpan AskForStateEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SaveClockEvery = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly IBroker _broker;
    private readonly StoreQueue _store;
    private readonly Subscriptions _subscriptions;
    private readonly SiteClock _clock;
    private readonly TimeProvider _time;
    private readonly Devices _devices;
    private readonly StandIn _standIn;
    private readonly ReceiptSchedule _receipts;

    // Apart, so that a flood of features cannot crowd out an alarm.
    private readonly TokenBucket _numberedRate;
    private readonly TokenBucket _scoreRate;
    private readonly TokenBucket _otherRate;

    private Outline _shown;
    private long? _askedForStateAt;
    private int _askedOnConnection;
    private long? _clockSavedAt;

    public LiveChair(
        ChairId id,
        IBroker broker,
        StoreQueue store,
        Subscriptions subscriptions,
        SiteClock clock,
        RunningStudies studies,
        TimeProvider time)
    {
        Id = id;
        _broker = broker;
        _store = store;
        _subscriptions = subscriptions;
        _clock = clock;
        _time = time;
        _devices = new Devices(() => new Device(GatewayAlarmChanged, time), time);
        _standIn = new StandIn(id, store, time);
        _receipts = new ReceiptSchedule(id.Unit, store, clock, studies, time);
        _numberedRate = new TokenBucket(perSecond: 2000, burst: 5000, time);
        _scoreRate = new TokenBucket(perSecond: 20, burst: 100, time);
        _otherRate = new TokenBucket(perSecond: 200, burst: 1000, time);
    }

    public ChairId Id { get; }

    public bool IsOnline
    {
        get
        {
            lock (_lock)
                return _devices.Shown[0].Presence.IsOnline;
        }
    }

    /// <summary>As its last <c>info</c> gave it.</summary>
    public string? SourceKind
    {
        get
        {
            lock (_lock)
                return _devices.Shown[0].State.Info?.SourceKind;
        }
    }

    public bool Admits(Topic topic) => topic switch
    {
        Topic.Features or Topic.Events => _numberedRate.TryTake(),
        Topic.Scores => _scoreRate.TryTake(),
        _ => _otherRate.TryTake(),
    };

    /// <summary>Takes a message as the chair sends it.</summary>
    public void Hear(ReceivedMessage message)
    {
        lock (_lock)
        {
            if (message.Content is StatusMessage { Online: false } will)
                _devices.TakeWill(will);
            else
                Hear(_devices.Hear(message.Content), message);
            ShowIfChanged();
        }
    }

    /// <summary>
    /// Takes a message from the broker's memory. It may be of any age, so it says nothing of whether the chair is
    /// there, and never replaces what was heard.
    /// </summary>
    public void Recall(ReceivedMessage message)
    {
        lock (_lock)
        {
            bool hasBeenHeard = _devices.All.Any(device => device.Presence.HeardAgo is not null);
            if (hasBeenHeard || !StateMessages.IsState(message.Topic))
                return;

            string? instance = StateMessages.InstanceOf(message.Content);
            _devices.Recall(instance, StateMessages.SessionOf(message.Content)).State.Recall(message);
            Show(urgent: message.Topic != Topic.Health);
        }
    }

    public void Restore(IEnumerable<SavedDevice> devices)
    {
        lock (_lock)
        {
            foreach (SavedDevice saved in devices)
                _devices.Recall(saved.Instance, saved.Session).Restore(saved);
            Show(urgent: true);
        }
    }

    /// <inheritdoc cref="IStoreListener.SessionStored"/>
    public void Stored(string session, long seq, bool isAwaited)
    {
        lock (_lock)
        {
            bool isOpen = session == _devices.Shown[0].State.Session;
            if (_receipts.Note(session, seq, isOpen, isAwaited) is { } receipt)
                _broker.Send(Id, receipt.ToMessage());
        }
    }

    /// <summary>Does what is due by the clock.</summary>
    public void Tick(PatientSeats seats)
    {
        lock (_lock)
        {
            if (_devices.DropSuperseded() is { } superseded)
                superseded.GatewayAlarms.ClearAll("The chair has restarted.", superseded.TimeS, by: null);
            foreach (Device device in _devices.All)
            {
                bool hasRival = _devices.HasRivals && device.Presence.IsOnline;
                DeviceWatch.Review(device, hasRival, seats.Claim(Id, device.PatientCode));
                DeliverDeferredOrder(device);
            }

            ShowIfChanged();

            // A chair that cannot be heard is sent none, so that it too knows that the link is lost.
            if (IsOnline && _receipts.TakeDue() is { } receipt)
                _broker.Send(Id, receipt.ToMessage());
            if (ShouldAskForState())
                AskForState();
        }
    }

    /// <summary>Ends its session and alarms in somebody's name, and clears what the broker retains.</summary>
    public void Retire(string by)
    {
        lock (_lock)
        {
            foreach (Device device in _devices.All)
                _standIn.EndSession(device, "The chair was removed from the gateway.", by);
            foreach (Topic topic in Enum.GetValues<Topic>())
            {
                var empty = new Message(topic, []);
                if (empty.IsState)
                    _broker.Send(Id, empty);
            }
        }
    }

    public ChairView View()
    {
        lock (_lock)
        {
            ChairView[] views = [.. _devices.Shown.Select(device => device.View(Id))];
            return views[0] with { Others = views[1..] };
        }
    }

    public IReadOnlyList<DeviceCondition> Conditions()
    {
        lock (_lock)
            return [.. _devices.Shown.Select(device => device.Condition(Id))];
    }

    private void Hear(Device sender, ReceivedMessage message)
    {
        // What the chair says of its sound holds again once it is back.
        sender.GatewayAlarms.Pause(TimeSpan.Zero);
        if (StateMessages.IsState(message.Topic))
            HearState(sender, message);
        else if (message.AsSessionMessage() is { } numbered)
            HearNumbered(_devices.Holding(numbered.Content.Session) ?? sender, numbered);
        else if (message.Content is ReplyMessage reply && sender.Orders.Answered(reply.Id?.ToString()))
            Save();

        if (message.Topic is Topic.Features or Topic.Events or Topic.Waveform)
            _subscriptions.Pass(Id, message);
    }

    private void HearState(Device sender, ReceivedMessage message)
    {
        sender.State.Hear(message);
        if (message.Content is StatusMessage)
            _receipts.NoteArrival();
        if (message.Content is HealthMessage health)
            sender.Trend.Hear(health);
        if (message.Content is HealthMessage { NetworkTime: { } networkTime })
            _clock.Hear(Id, networkTime);
        Show(urgent: message.Topic != Topic.Health);

        // A heartbeat only corrects the session's clock, and the first after any other change may be what starts it.
        if (message.Topic != Topic.Health)
        {
            Save();
            _clockSavedAt = null;
        }
        else if (sender.Session is not null && !IsWithin(SaveClockEvery, _clockSavedAt))
        {
            Save();
            _clockSavedAt = _time.GetTimestamp();
        }
    }

    private void HearNumbered(Device device, SessionMessage message)
    {
        if (!device.State.Hear(message))
            return;

        bool hasEnded = message.Content.Event is SessionEnded;
        Show(urgent: hasEnded);
        if (hasEnded)
            Save();
    }

    private bool IsWithin(TimeSpan span, long? since) => since is { } at && _time.GetElapsedTime(at) < span;

    private bool ShouldAskForState()
    {
        if (!_broker.IsConnected)
            return false;

        // Anything may have been missed between two connections.
        if (_askedOnConnection != _broker.Connections)
            return true;
        return !IsWithin(AskForStateEvery, _askedForStateAt)
            && _devices.All.Any(device => device.Presence.IsOnline && device.State.IsBehind);
    }

    private void AskForState()
    {
        _askedForStateAt = _time.GetTimestamp();
        _askedOnConnection = _broker.Connections;
        _broker.Send(Id, CommandRelay.ToMessage(new ResendStateCommand { Id = CommandRelay.NewId() }));
    }

    private void Save()
    {
        IEnumerable<Device> awaited = _devices.All.Where(device => !device.Orders.IsEmpty);
        SavedDevice[] saved = [.. _devices.Shown.Union(awaited).Select(device => device.Save())];
        var devices = new RawJson(JsonSerializer.SerializeToUtf8Bytes(saved, LiveJson.Styled.SavedDeviceArray));
        _store.Add(new ChairNote(Id, saved[0].Info ?? new RawJson("{}"), devices));
    }

    private void ShowIfChanged()
    {
        if (_shown != Outline.Of(_devices.Shown))
            Show(urgent: true);
    }

    private void Show(bool urgent)
    {
        var outline = Outline.Of(_devices.Shown);
        _subscriptions.Changed(this, urgent || outline != _shown);
        _shown = outline;
    }

    private void GatewayAlarmChanged(Device device, PublishedAlarm alarm, string? by)
    {
        _standIn.Log(device, alarm, by);
        IEnumerable<PublishedAlarm> active =
            _devices.All.SelectMany(each => each.GatewayAlarms.Active).OrderBy(each => each.State);
        var message = new GatewayAlarmsMessage(_time.GetUtcNow(), [.. active.DistinctBy(each => each.Alarm)]);
        byte[] payload = JsonSerializer.SerializeToUtf8Bytes(message, LiveJson.Styled.GatewayAlarmsMessage);
        _broker.Send(Id, new Message(Topic.GatewayAlarms, payload));
        Show(urgent: true);
    }

    /// <summary>What can change in the view with no message of state, as counts of the shown devices.</summary>
    private readonly record struct Outline(int Shown, int Online, int Current, int Paused)
    {
        public static Outline Of(IReadOnlyList<Device> shown) => new(
            shown.Count,
            shown.Count(device => device.Presence.IsOnline),
            shown.Count(device => device.IsCurrent),
            shown.Count(device => device.GatewayAlarms.PausedFor is not null));
    }
}

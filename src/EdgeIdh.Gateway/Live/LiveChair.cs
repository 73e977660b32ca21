using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Live;

/// <summary>One chair as the gateway follows it. All of it is in memory, so live alarms never wait for the store.</summary>
internal sealed class LiveChair
{
    private const string OfflineReason =
        "The chair has not been heard from for 15 s, so its alarms do not show here. "
        + "Go to the patient, and check the chair's power and network.";

    private const string DuplicateIdReason =
        "Two chairs are using this id, so what shows here may be from either patient. "
        + "Watch both at the chair, and call a technician.";

    private static readonly TimeSpan AskForStateEvery = TimeSpan.FromSeconds(5);

    private readonly Lock _lock = new();
    private readonly IBroker _broker;
    private readonly StoreQueue _store;
    private readonly Subscriptions _subscriptions;
    private readonly TimeProvider _time;
    private readonly ChairState _state;
    private readonly Presence _presence;
    private readonly GatewayAlarms _gatewayAlarms;
    private readonly ReceiptSchedule _receipts;

    // Apart, so that a flood of features cannot crowd out an alarm.
    private readonly TokenBucket _numberedRate;
    private readonly TokenBucket _otherRate;

    private bool _shownOnline;
    private bool _shownPaused;
    private long? _askedForStateAt;
    private int _askedOnConnection;

    public LiveChair(ChairId id, IBroker broker, StoreQueue store, Subscriptions subscriptions, TimeProvider time)
    {
        Id = id;
        _broker = broker;
        _store = store;
        _subscriptions = subscriptions;
        _time = time;
        _state = new ChairState(time);
        _presence = new Presence(time);
        _gatewayAlarms = new GatewayAlarms(GatewayAlarmChanged, time);
        _receipts = new ReceiptSchedule(store, time);
        _numberedRate = new TokenBucket(perSecond: 2000, burst: 5000, time);
        _otherRate = new TokenBucket(perSecond: 200, burst: 1000, time);
    }

    public ChairId Id { get; }

    public bool IsOnline => _presence.IsOnline;

    /// <summary>As its last <c>info</c> gave it.</summary>
    public string? SourceKind => _state.Info?.SourceKind;

    private bool IsPausedHere => _gatewayAlarms.PausedFor is not null;

    private bool IsShownWrongly => _shownOnline != IsOnline || _shownPaused != IsPausedHere;

    public bool Admits(Topic topic) => (topic is Topic.Features or Topic.Events ? _numberedRate : _otherRate).TryTake();

    /// <param name="retained">
    /// It may be of any age, so it says nothing of whether the chair is there, and never replaces what was heard.
    /// </param>
    public void Take(ReceivedMessage message, bool retained)
    {
        bool isState = message.Topic is Topic.Info or Topic.Health or Topic.Alarms;
        lock (_lock)
        {
            if (!retained)
                Hear(message);
            else if (isState && _presence.HeardAgo is null)
                _state.Take(message, isFresh: false);

            if (isState || IsShownWrongly)
                Show(urgent: message.Topic != Topic.Health);
        }
    }

    /// <inheritdoc cref="IStoreListener.SessionStored"/>
    public void Stored(string session, long seq, bool isAwaited)
    {
        lock (_lock)
        {
            if (_receipts.Note(session, seq, isOpen: session == _state.Session, isAwaited) is { } receipt)
                _broker.Send(Id, receipt.ToMessage());
        }
    }

    /// <summary>Does what is due by the clock.</summary>
    public void Tick()
    {
        lock (_lock)
        {
            ReviewGatewayAlarms();
            if (IsShownWrongly)
                Show(urgent: true);

            // A chair that cannot be heard is sent none, so that it too knows that the link is lost.
            if (IsOnline && _receipts.TakeDue() is { } receipt)
                _broker.Send(Id, receipt.ToMessage());
            if (ShouldAskForState())
                AskForState();
        }
    }

    /// <param name="only">Null for all of the gateway's own.</param>
    public void Acknowledge(Alarm? only, string? by)
    {
        lock (_lock)
            _gatewayAlarms.Acknowledge(only, by, _state.TimeS);
    }

    /// <summary>Quiets the station for a chair that cannot be asked to pause.</summary>
    public void PauseHere(double durationS, string? by)
    {
        lock (_lock)
        {
            _gatewayAlarms.Pause(TimeSpan.FromSeconds(durationS));
            var pause = new AudioPaused(_state.TimeS ?? double.NaN, durationS) { By = by };
            _store.Add(AlarmEntry.Of(Id, _state.Session, _time.GetUtcNow(), pause)!);
            Show(urgent: true);
        }
    }

    /// <summary>Ends the gateway's alarms, and clears what the broker retains.</summary>
    public void Retire()
    {
        lock (_lock)
        {
            _gatewayAlarms.ClearAll("The chair was removed from the gateway.", _state.TimeS);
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
            IEnumerable<PublishedAlarm> active = (_state.Alarms?.Active ?? []).Concat(_gatewayAlarms.Active);
            PublishedAlarm[] alarms = [.. active.OrderByDescending(alarm => alarm.Priority)];
            double? pausedForS = _gatewayAlarms.PausedFor?.TotalSeconds ?? ChairsPauseS();
            return new ChairView
            {
                Unit = Id.Unit,
                Chair = Id.Chair,
                Online = IsOnline,
                HeardSAgo = Round(_presence.HeardAgo?.TotalSeconds),
                Session = _state.Session,
                TimeS = Round(_state.TimeS),
                FeaturesAgeS = Round((_state.TimeS - _state.Features?.Content.TimeS) / _state.Speed),
                Info = _state.InfoPayload,
                Health = _state.HealthPayload,
                Features = _state.Features?.Payload,
                RiskTrend = _state.RiskTrend,
                Alarms = alarms,
                Sounding = pausedForS is null ? alarms.FirstOrDefault(IsRaised)?.Priority : null,
                AudioPausedForS = Round(pausedForS),
            };
        }
    }

    private static bool IsRaised(PublishedAlarm alarm) => alarm.State == AlarmState.Raised;

    private static double? Round(double? seconds) =>
        seconds is { } value && double.IsFinite(value) ? Math.Round(value, 3) : null;

    /// <summary>The chair's pause does not cover what the gateway has raised since, and lapses if it goes silent.</summary>
    private double? ChairsPauseS()
    {
        if (!IsOnline || _gatewayAlarms.Active.Any(IsRaised))
            return null;

        double? leftS = (_state.Alarms?.AudioPausedUntilS - _state.TimeS) / _state.Speed;
        return leftS < 0 ? 0 : leftS;
    }

    private void Hear(ReceivedMessage message)
    {
        if (message.Content is StatusMessage status)
        {
            _presence.Take(status);
            return;
        }

        // What the chair says of its sound holds again once it is back.
        _presence.Hear();
        _gatewayAlarms.Pause(TimeSpan.Zero);
        if (message.AsSessionMessage() is not { } numbered)
            _state.Take(message, isFresh: true);
        else if (_state.Take(numbered))
            Show(urgent: numbered.Content.Event is SessionEnded);

        if (message.Topic == Topic.Info)
            _store.Add(new ChairNote(Id, message.Payload));
        else if (message.Topic is Topic.Features or Topic.Events or Topic.Waveform)
            _subscriptions.Pass(Id, message);
    }

    private bool ShouldAskForState()
    {
        if (!_broker.IsConnected)
            return false;

        // Anything may have been missed between two connections.
        if (_askedOnConnection != _broker.Connections)
            return true;

        bool askedLately = _askedForStateAt is { } at && _time.GetElapsedTime(at) < AskForStateEvery;
        return _state.IsBehind && IsOnline && !askedLately;
    }

    private void AskForState()
    {
        _askedForStateAt = _time.GetTimestamp();
        _askedOnConnection = _broker.Connections;
        _broker.Send(Id, CommandRelay.ToMessage(new ResendStateCommand { Id = CommandRelay.NewId() }));
    }

    private void ReviewGatewayAlarms()
    {
        if (_state.Session is not null && _presence.IsSilent)
            _gatewayAlarms.Raise(Alarm.ChairOffline, OfflineReason, _state.TimeS);
        else
            _gatewayAlarms.Clear(Alarm.ChairOffline, "The chair is heard again.", _state.TimeS);

        if (_presence.HasRival)
            _gatewayAlarms.Raise(Alarm.DuplicateId, DuplicateIdReason, _state.TimeS);
        else
            _gatewayAlarms.Clear(Alarm.DuplicateId, "Only one chair is using this id.", _state.TimeS);
    }

    private void Show(bool urgent)
    {
        _shownOnline = IsOnline;
        _shownPaused = IsPausedHere;
        _subscriptions.Changed(this, urgent);
    }

    private void GatewayAlarmChanged(PublishedAlarm alarm, string? by)
    {
        DateTimeOffset now = _time.GetUtcNow();
        double timeS = Round(alarm.SinceS) ?? double.NaN;
        var change = new AlarmChanged(timeS, alarm.Alarm, alarm.Priority, alarm.State, alarm.Reason) { By = by };
        _store.Add(AlarmEntry.Of(Id, _state.Session, now, change)!);

        var active = new GatewayAlarmsMessage(now, [.. _gatewayAlarms.Active]);
        byte[] payload = JsonSerializer.SerializeToUtf8Bytes(active, LiveJson.Styled.GatewayAlarmsMessage);
        _broker.Send(Id, new Message(Topic.GatewayAlarms, payload));
        Show(urgent: true);
    }
}

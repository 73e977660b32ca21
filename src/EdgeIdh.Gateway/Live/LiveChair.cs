using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Http;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Live;

/// <summary>One chair as the gateway follows it. All of it is in memory, so live alarms never depend on the store.</summary>
internal sealed class LiveChair
{
    private static readonly TimeSpan AskEvery = TimeSpan.FromSeconds(5);

    private readonly Lock _lock = new();
    private readonly IBroker _broker;
    private readonly StoreQueue _store;
    private readonly Streams _streams;
    private readonly TimeProvider _time;
    private readonly Picture _picture;
    private readonly Presence _presence;
    private readonly GatewayAlarms _own;
    private readonly ReceiptBook _receipts;

    // Apart, so that a flood of features cannot crowd out an alarm.
    private readonly TokenBucket _numbered, _others;
    private (bool Online, bool Paused) _shown;
    private long? _askedAt;
    private int _askedOnConnection;

    public LiveChair(ChairId id, IBroker broker, StoreQueue store, Streams streams, TimeProvider time)
    {
        (Id, _broker, _store, _streams, _time) = (id, broker, store, streams, time);
        (_picture, _presence, _own, _receipts) = (new Picture(time), new Presence(time), new GatewayAlarms(OwnAlarmChanged, time), new ReceiptBook(time));
        (_numbered, _others) = (new TokenBucket(perSecond: 2000, burst: 5000, time), new TokenBucket(perSecond: 200, burst: 1000, time));
    }

    public ChairId Id { get; }

    public bool IsOnline => _presence.IsOnline;

    public bool Admits(Topic topic) => (topic is Topic.Features or Topic.Events ? _numbered : _others).TryTake();

    /// <param name="retained">It may be of any age, so it says nothing of whether the chair is there, and never replaces what was heard.</param>
    public void Take(Said said, bool retained)
    {
        lock (_lock)
        {
            if (!retained)
                Hear(said);
            else if (said is Said.State state && _presence.HeardAgo is null)
                _picture.Take(state, fresh: false);
            if (said is Said.State || (_presence.IsOnline, _own.PausedFor is not null) != _shown)
                Show(urgent: said.Topic is not Topic.Health);
        }
    }

    /// <inheritdoc cref="ReceiptBook.Note"/>
    public void Stored(string session, long seq, bool wanted)
    {
        lock (_lock)
        {
            if (_receipts.Note(session, seq, isOpen: session == _picture.Session, wanted) is { } receipt)
                _broker.Send(Id, receipt.ToMessage());
        }
    }

    /// <summary>Does what is due by the clock.</summary>
    public void Attend()
    {
        lock (_lock)
        {
            ReviewAlarms();
            if ((_presence.IsOnline, _own.PausedFor is not null) != _shown)
                Show(urgent: true);

            // A chair that cannot be heard is sent none, so that it too knows that the link is lost.
            if (_presence.IsOnline && _receipts.Due(_store.IsStoring) is { } receipt)
                _broker.Send(Id, receipt.ToMessage());
            if (_broker.IsConnected && (_askedOnConnection != _broker.Connections || (_picture.IsBehind && _presence.IsOnline && !(_askedAt is { } at && _time.GetElapsedTime(at) < AskEvery))))
            {
                (_askedAt, _askedOnConnection) = (_time.GetTimestamp(), _broker.Connections);
                _broker.Send(Id, CommandRelay.ToMessage(new ResendStateCommand { Id = CommandRelay.NewId() }, expires: null));
            }
        }
    }

    /// <param name="only">Null for all of the gateway's own.</param>
    public void Acknowledge(string? only, string? by)
    {
        lock (_lock)
            _own.Acknowledge(only, by, _picture.TimeS);
    }

    /// <summary>Quiets the station for a chair that cannot be asked to pause.</summary>
    public void PauseHere(double durationS, string? by)
    {
        lock (_lock)
        {
            _own.Pause(TimeSpan.FromSeconds(durationS));
            _store.Add(AlarmEntry.Pause(_time.GetUtcNow(), Id, _picture.Session, _picture.TimeS, durationS, by));
            Show(urgent: true);
        }
    }

    /// <summary>Ends the gateway's alarms, and clears what the broker retains.</summary>
    public void Retire()
    {
        lock (_lock)
        {
            foreach (string alarm in (string[])[GatewayAlarms.Offline, GatewayAlarms.DuplicateId])
                _own.Review(alarm, holds: false, "", "The chair was removed from the gateway.", _picture.TimeS);
            foreach (Message empty in Enum.GetValues<Topic>().Select(topic => new Message(topic, [])).Where(message => message.IsState))
                _broker.Send(Id, empty);
        }
    }

    public ChairView View()
    {
        lock (_lock)
        {
            AlarmView[] alarms = [.. (_picture.Alarms?.Active ?? []).Concat(_own.Active).OrderByDescending(alarm => alarm.Priority)];

            // The chair's pause does not cover what the gateway has raised since, and lapses here if the chair goes silent.
            double? chairPausedForS = _presence.IsOnline && !_own.Active.Any(IsRaised) ? (_picture.Alarms?.PausedUntilS - _picture.TimeS) / _picture.Speed : null;
            double? pausedForS = _own.PausedFor?.TotalSeconds ?? (chairPausedForS is { } forS ? Math.Max(0, forS) : null);
            return new ChairView(
                Id.Unit, Id.Chair, _presence.IsOnline, Round(_presence.HeardAgo?.TotalSeconds), _picture.Session, Round(_picture.TimeS),
                Round((_picture.TimeS - _picture.Features?.TimeS) / _picture.Speed), _picture.Info?.Payload, _picture.Health?.Payload, _picture.Features?.Payload, _picture.RiskTrend,
                alarms, pausedForS is null ? alarms.FirstOrDefault(IsRaised)?.Priority : null, Round(pausedForS));
        }
    }

    private static bool IsRaised(AlarmView alarm) => alarm.State == AlarmState.Raised;

    private static double? Round(double? seconds) => seconds is { } value && double.IsFinite(value) ? Math.Round(value, 3) : null;

    private void Hear(Said said)
    {
        if (said is Said.Status status)
        {
            _presence.Take(status);
            return;
        }

        // What the chair says of its sound holds again once it is back.
        _presence.Hear();
        _own.Pause(TimeSpan.Zero);
        if (said is Said.State state)
            _picture.Take(state, fresh: true);
        else if (said is Said.Numbered numbered && _picture.Take(numbered))
            Show(urgent: numbered.EndsSession);

        if (said.Topic == Topic.Info)
            _store.Add(new ChairNote(Id, said.Payload));
        else if (said is Said.Numbered or Said.Waveform)
            _streams.Pass(Id, said);
    }

    private void ReviewAlarms()
    {
        _own.Review(
            GatewayAlarms.Offline, _picture.Session is not null && _presence.IsSilent,
            "The chair has not been heard from for 15 s, so its alarms do not show here. Go to the patient, and check the chair's power and network.",
            "The chair is heard again.", _picture.TimeS);
        _own.Review(
            GatewayAlarms.DuplicateId, _presence.HasRival,
            "Two chairs are using this id, so what shows here may be from either patient. Watch both at the chair, and call a technician.",
            "Only one chair is using this id.", _picture.TimeS);
    }

    private void Show(bool urgent)
    {
        _shown = (_presence.IsOnline, _own.PausedFor is not null);
        _streams.Changed(this, urgent);
    }

    private void OwnAlarmChanged(AlarmView alarm, string? by)
    {
        DateTimeOffset now = _time.GetUtcNow();
        _store.Add(new AlarmEntry(Id: 0, now, Id.Unit, Id.Chair, _picture.Session, Round(alarm.SinceS), alarm.Alarm, alarm.Priority.Name(), alarm.State.Name(), alarm.Reason, by));
        _broker.Send(Id, new Message(Topic.GatewayAlarms, JsonSerializer.SerializeToUtf8Bytes(new ActiveAlarms(now, [.. _own.Active]), ApiJson.Readable.ActiveAlarms)));
        Show(urgent: true);
    }
}

/// <summary>The payload of <c>gateway_alarms</c>.</summary>
internal sealed record ActiveAlarms(DateTimeOffset Time, IReadOnlyList<AlarmView> Active);

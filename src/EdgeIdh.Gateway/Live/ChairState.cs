using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>
/// What a chair has said of itself and its open session. A row from a backlog or an old session never passes for the
/// present.
/// </summary>
internal sealed class ChairState(TimeProvider time)
{
    private const int TrendPoints = 60;
    private const double TrendEveryS = 60;

    private readonly Queue<double?[]> _trend = new();
    private readonly Dictionary<Topic, ReceivedMessage> _latest = [];

    // The topics that have been heard since the chair was last away.
    private readonly HashSet<Topic> _confirmed = [];
    private double _nextTrendS;
    private string? _endedSession;

    // Until the chair has said which session is open, its rows and events are the best guide.
    private bool _hasNamedSession;

    public string? Session { get; private set; }

    public SessionClock Clock { get; } = new(time);

    public InfoMessage? Info => ContentOf(Topic.Info) as InfoMessage;

    public AlarmsMessage? Alarms => ContentOf(Topic.Alarms) as AlarmsMessage;

    public SessionMessage? Features { get; private set; }

    public IReadOnlyList<double?[]> RiskTrend => [.. _trend];

    public bool IsEmpty => _latest.Count == 0 && Session is null;

    /// <summary>Nothing in it is left over from before the chair was last away.</summary>
    public bool IsConfirmed { get; private set; }

    /// <summary>Its heartbeat shows that it has state which the gateway lacks.</summary>
    public bool IsBehind
    {
        get
        {
            if (Health is not { } health)
                return false;
            if (Info is null || Alarms is null || !IsConfirmed)
                return true;

            bool isOtherSession = _latest[Topic.Health].NamesSession && health.Session != Info.Session;
            return health.AlarmsRevision > Alarms.Revision || isOtherSession;
        }
    }

    private HealthMessage? Health => ContentOf(Topic.Health) as HealthMessage;

    public RawJson? PayloadOf(Topic topic) => _latest.GetValueOrDefault(topic)?.Payload;

    /// <summary>The chair has been away, so anything may have changed.</summary>
    public void Doubt()
    {
        _confirmed.Clear();
        IsConfirmed = false;
    }

    /// <summary>Takes <c>info</c>, <c>health</c> or <c>alarms</c> as the chair sends it.</summary>
    public void Hear(ReceivedMessage message)
    {
        Keep(message);
        NoteSession(message);
        _hasNamedSession |= message.NamesSession;
        _confirmed.Add(message.Topic);

        // A chair that reconnects sends its last alarms again, with the time that they had.
        if (Session is not null && message.Content is HealthMessage { TimeS: not null } health)
            Clock.Set(health.TimeS);
        else if (message.Content is AlarmsMessage alarms)
            AdvanceClock(alarms.TimeS);

        IsConfirmed |= HasHeardAll();
    }

    /// <summary>Takes such a message from the broker's memory or the store, unless a later one is held.</summary>
    public void Recall(ReceivedMessage message)
    {
        DateTimeOffset? sent = StateMessages.TimeOf(message.Content);
        if (sent < StateMessages.TimeOf(ContentOf(message.Topic)))
            return;

        bool isLatest = !_latest.Values.Any(held => StateMessages.TimeOf(held.Content) > sent);
        Keep(message);
        if (isLatest)
            NoteSession(message);
    }

    /// <returns>Whether it changed anything.</returns>
    public bool Hear(SessionMessage message)
    {
        NumberedMessage content = message.Content;
        if (!_hasNamedSession && _latest.Count == 0 && content.Session != _endedSession)
            Open(content.Session);
        if (content.Session != Session)
            return false;

        if (content.Event is SessionEnded)
        {
            _endedSession = Session;
            Open(null);
            return true;
        }

        if (content is not { Event: null, TimeS: { } timeS } || content.Seq <= Features?.Content.Seq)
            return false;

        Features = message;
        AdvanceClock(timeS);
        AddToTrend(timeS, content.CuffRisk);
        return true;
    }

    private ChairMessage? ContentOf(Topic topic) => _latest.GetValueOrDefault(topic)?.Content;

    private bool HasHeardAll()
    {
        bool knowsTime = Session is null || _confirmed.Contains(Topic.Health);
        bool expectsAlarms = Alarms is not null || Health?.AlarmsRevision is not null;
        return _confirmed.Contains(Topic.Info) && knowsTime && (!expectsAlarms || _confirmed.Contains(Topic.Alarms));
    }

    private void Keep(ReceivedMessage message)
    {
        _latest[message.Topic] = message;
        Clock.Speed = Info?.Speed ?? 1;
    }

    private void NoteSession(ReceivedMessage message)
    {
        if (!message.NamesSession)
            return;

        string? session = StateMessages.SessionOf(message.Content);
        Open(session == _endedSession ? null : session);
    }

    private void Open(string? session)
    {
        if (session == Session)
            return;

        Session = session;
        Features = null;
        Clock.Set(null);
        _nextTrendS = 0;
        _trend.Clear();
    }

    // From a chair that has just come back, only a heartbeat can start the clock: all else may be old.
    private void AdvanceClock(double? timeS)
    {
        if (Session is not null && (IsConfirmed || Clock.TimeS is not null))
            Clock.AdvanceTo(timeS);
    }

    private void AddToTrend(double timeS, double? risk)
    {
        if (timeS < _nextTrendS)
            return;

        _nextTrendS = (Math.Floor(timeS / TrendEveryS) + 1) * TrendEveryS;
        _trend.Enqueue([timeS, risk]);
        if (_trend.Count > TrendPoints)
            _trend.Dequeue();
    }
}

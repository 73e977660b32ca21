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
    private double _nextTrendS;
    private ReceivedMessage? _info;
    private ReceivedMessage? _health;
    private double? _clockS;
    private long _clockSetAt;
    private string? _endedSession;

    // Until the chair has said which session is open, its rows and events are the best guide.
    private bool _hasNamedSession;

    public string? Session { get; private set; }

    public InfoMessage? Info => _info?.Content as InfoMessage;

    public RawJson? InfoPayload => _info?.Payload;

    public RawJson? HealthPayload => _health?.Payload;

    public AlarmsMessage? Alarms { get; private set; }

    public SessionMessage? Features { get; private set; }

    public IReadOnlyList<double?[]> RiskTrend => [.. _trend];

    /// <summary>Session seconds for each second of the wall clock.</summary>
    public double Speed => Info?.Speed ?? 1;

    public double? TimeS => _clockS + time.GetElapsedTime(_clockSetAt).TotalSeconds * Speed;

    /// <summary>Its heartbeat shows that a change of its state was missed.</summary>
    public bool IsBehind
    {
        get
        {
            if (_health?.Content is not HealthMessage health)
                return false;
            if (Info is null || Alarms is null)
                return true;
            return health.AlarmsRevision > Alarms.Revision || (_health.NamesSession && health.Session != Info.Session);
        }
    }

    /// <summary>Takes <c>info</c>, <c>health</c> or <c>alarms</c>, and passes over any other.</summary>
    /// <param name="isFresh">False for a message of unknown age.</param>
    public void Take(ReceivedMessage message, bool isFresh)
    {
        switch (message.Content)
        {
            case InfoMessage info:
                _info = message;
                NoteSession(message, info.Session, isFresh);
                break;
            case HealthMessage health:
                _health = message;
                NoteSession(message, health.Session, isFresh);
                if (isFresh)
                    SetClock(health.TimeS);
                break;
            case AlarmsMessage alarms:
                Alarms = alarms;
                NoteSession(message, alarms.Session, isFresh);

                // A chair that reconnects sends its last alarms again, with the time that they had.
                if (isFresh)
                    AdvanceClock(alarms.TimeS);
                break;
        }
    }

    /// <returns>Whether it changed anything.</returns>
    public bool Take(SessionMessage message)
    {
        NumberedMessage content = message.Content;
        if (!_hasNamedSession && content.Session != _endedSession)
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
        AddToTrend(timeS, content.Risk);
        return true;
    }

    private void NoteSession(ReceivedMessage message, string? session, bool isFresh)
    {
        if (!message.NamesSession)
            return;

        _hasNamedSession |= isFresh;
        Open(session == _endedSession ? null : session);
    }

    private void Open(string? session)
    {
        if (session == Session)
            return;

        Session = session;
        Features = null;
        _clockS = null;
        _nextTrendS = 0;
        _trend.Clear();
    }

    private void AdvanceClock(double? timeS)
    {
        if (_clockS is null || timeS > _clockS)
            SetClock(timeS);
    }

    private void SetClock(double? timeS)
    {
        if (Session is null || timeS is null)
            return;

        _clockS = timeS;
        _clockSetAt = time.GetTimestamp();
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

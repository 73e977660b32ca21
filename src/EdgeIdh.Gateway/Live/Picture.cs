using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Live;

/// <summary>What a chair has said of itself and its open session. A row from a backlog or an old session never passes for the present.</summary>
internal sealed class Picture(TimeProvider time)
{
    private const int TrendPoints = 60;
    private const double TrendEveryS = 60;

    private readonly Queue<double?[]> _trend = new();
    private (double TimeS, long At)? _clock;
    private string? _ended;
    private bool _toldSession;
    private double _nextTrendS;

    public string? Session { get; private set; }

    public Said.State? Info { get; private set; }

    public Said.State? Health { get; private set; }

    public Said.State? Alarms { get; private set; }

    public Said.Numbered? Features { get; private set; }

    public IReadOnlyList<double?[]> RiskTrend => [.. _trend];

    /// <summary>Session seconds for each second of the wall clock.</summary>
    public double Speed => Info?.Speed ?? 1;

    public double? TimeS => _clock is var (timeS, at) ? timeS + time.GetElapsedTime(at).TotalSeconds * Speed : null;

    /// <summary>Its heartbeat shows that a change of its state was missed.</summary>
    public bool IsBehind => Health is { } health && (Info is null || Alarms is null || health.Revision > Alarms.Revision || (health.TellsSession && health.Session != Info.Session));

    /// <param name="fresh">False for a value of unknown age.</param>
    public void Take(Said.State state, bool fresh)
    {
        (Info, Health, Alarms) = (state.Topic == Topic.Info ? state : Info, state.Topic == Topic.Health ? state : Health, state.Topic == Topic.Alarms ? state : Alarms);
        _toldSession |= state.TellsSession && fresh;
        if (state.TellsSession)
            Open(state.Session == _ended ? null : state.Session);

        // A chair that reconnects sends its last alarms again, with the time that they had.
        if (fresh && Session is not null && state.TimeS is { } timeS && (state.Topic == Topic.Health || !(timeS < _clock?.TimeS)))
            _clock = (timeS, time.GetTimestamp());
    }

    /// <returns>Whether it changed anything.</returns>
    public bool Take(Said.Numbered numbered)
    {
        if (!_toldSession && numbered.Session != _ended)
            Open(numbered.Session);
        if (numbered.Session != Session)
            return false;

        if (numbered.EndsSession)
        {
            _ended = Session;
            Open(null);
            return true;
        }

        if (numbered is not { Topic: Topic.Features, TimeS: { } timeS } || numbered.Seq <= Features?.Seq)
            return false;

        Features = numbered;
        if (!(timeS <= _clock?.TimeS))
            _clock = (timeS, time.GetTimestamp());
        AddToTrend(timeS, numbered.Risk);
        return true;
    }

    private void Open(string? session)
    {
        if (session == Session)
            return;

        (Session, Features, _clock, _nextTrendS) = (session, null, null, 0);
        _trend.Clear();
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

using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports.Summaries;

/// <summary>Gathers changes of alarms into episodes. Give it the chair's in order, and then the gateway's.</summary>
internal sealed class AlarmHistory
{
    // A chair that gets a waiting reading raises its own alarm at once. This allows for the two clocks.
    private const double HandOverWithinS = 60;

    private readonly List<AlarmEpisode> _chairs = [];
    private readonly List<AlarmEpisode> _gateways = [];
    private readonly Dictionary<string, AlarmEpisode> _activeAtChair = [];
    private readonly Dictionary<string, AlarmEpisode> _activeAtGateway = [];
    private readonly List<Logged<AlarmChanged>> _changes = [];

    /// <summary>In the order that they were given.</summary>
    public IReadOnlyList<Logged<AlarmChanged>> Changes => _changes;

    /// <summary>In the order that they were raised.</summary>
    public IEnumerable<AlarmEpisode> Episodes =>
        _chairs.Concat(_gateways).Where(episode => episode.WasRaised).OrderBy(episode => episode.FromS);

    public void Add(Logged<AlarmChanged> change) => Follow(change, _activeAtChair, _chairs);

    /// <summary>The gateway raises alarms of its own, and answers or ends a chair's while that is offline.</summary>
    public void AddFromGateway(Logged<AlarmChanged> change)
    {
        AlarmChanged what = change.Event;
        if (what.State != AlarmState.Raised && !_activeAtGateway.ContainsKey(what.Name))
        {
            AddInChairsPlace(change);
            return;
        }

        AlarmEpisode own = Follow(change, _activeAtGateway, _gateways);
        if (what.State == AlarmState.Cleared)
            HandOver(own);
    }

    private AlarmEpisode Follow(
        Logged<AlarmChanged> change, Dictionary<string, AlarmEpisode> active, List<AlarmEpisode> all)
    {
        if (!active.TryGetValue(change.Event.Name, out AlarmEpisode? episode))
        {
            episode = new AlarmEpisode();
            active.Add(change.Event.Name, episode);
            all.Add(episode);
        }

        _changes.Add(change);
        episode.Append(change);
        if (change.Event.State == AlarmState.Cleared)
            active.Remove(change.Event.Name);
        return episode;
    }

    private void AddInChairsPlace(Logged<AlarmChanged> change)
    {
        _changes.Add(change);
        ChairsDuring(change.Event.Name, change.TimeS, change.TimeS)?.Insert(change);
    }

    /// <summary>An alarm that the gateway raised for a chair, and the chair then took over, is one alarm.</summary>
    private void HandOver(AlarmEpisode own)
    {
        if (ChairsDuring(own.Name, own.FromS, own.ToS + HandOverWithinS) is not { } successor)
            return;

        _gateways.Remove(own);
        foreach (Logged<AlarmChanged> change in own.Changes.SkipLast(1))
            successor.Insert(change);
    }

    private AlarmEpisode? ChairsDuring(string name, double fromS, double toS) => _chairs.FindLast(episode =>
        episode.Name == name && episode.WasRaised && episode.FromS <= toS && episode.ToS >= fromS);
}

using System.Collections.Immutable;
using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Live;

/// <summary>Tells each open live stream of what concerns it.</summary>
internal sealed class Streams
{
    private ImmutableArray<Subscription> _open = [];

    public void Add(Subscription subscription) => ImmutableInterlocked.Update(ref _open, open => open.Add(subscription));

    public void Remove(Subscription subscription) => ImmutableInterlocked.Update(ref _open, open => open.Remove(subscription));

    public void Changed(LiveChair chair, bool urgent)
    {
        foreach (Subscription subscription in _open)
            subscription.Changed(chair, urgent);
    }

    public void Removed(LiveChair chair)
    {
        foreach (Subscription subscription in _open)
            subscription.Removed(chair);
    }

    public void Pass(ChairId chair, Said said)
    {
        foreach (Subscription subscription in _open)
            subscription.Pass(chair, said);
    }

    public IEnumerable<ChairId> WaveformsToAskFor() => _open.Select(subscription => subscription.WaveformToAskFor()).OfType<ChairId>().Distinct();
}

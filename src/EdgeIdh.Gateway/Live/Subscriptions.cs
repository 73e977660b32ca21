using System.Collections.Immutable;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>Tells each open live stream of what concerns it.</summary>
internal sealed class Subscriptions
{
    private ImmutableArray<Subscription> _open = [];

    public void Add(Subscription added) => ImmutableInterlocked.Update(ref _open, open => open.Add(added));

    public void Remove(Subscription ended) => ImmutableInterlocked.Update(ref _open, open => open.Remove(ended));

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

    public void Pass(ChairId chair, ReceivedMessage message)
    {
        foreach (Subscription subscription in _open)
            subscription.Pass(chair, message);
    }

    public IEnumerable<ChairId> WaveformsToAskFor() =>
        _open.Select(subscription => subscription.WaveformToAskFor()).OfType<ChairId>().Distinct();
}

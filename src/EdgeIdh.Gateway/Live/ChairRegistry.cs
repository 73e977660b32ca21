using System.Collections.Concurrent;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Live;

/// <summary>Every chair that this gateway knows.</summary>
internal sealed class ChairRegistry(IBroker broker, StoreQueue store, Subscriptions subscriptions, TimeProvider time)
    : IStoreListener
{
    private readonly ConcurrentDictionary<ChairId, LiveChair> _chairs = new();

    // Unlike Values, this takes no lock and makes no copy.
    public IEnumerable<LiveChair> All => _chairs.Select(pair => pair.Value);

    public LiveChair? Find(ChairId id) => _chairs.GetValueOrDefault(id);

    /// <returns>Null if there is no room for another.</returns>
    public LiveChair? FindOrAdd(ChairId id)
    {
        if (Find(id) is { } known)
            return known;
        if (_chairs.Count >= GatewaySettings.MostChairs)
            return null;
        return _chairs.GetOrAdd(id, new LiveChair(id, broker, store, subscriptions, time));
    }

    /// <summary>Forgets a chair until it is next heard. Its history stays.</summary>
    public void Remove(LiveChair chair)
    {
        chair.Retire();
        _chairs.TryRemove(chair.Id, out _);
        store.Add(new ChairNote(chair.Id, Info: null));
        subscriptions.Removed(chair);
    }

    public void ChairRemembered(ChairId chair, ReceivedMessage info) => FindOrAdd(chair)?.Take(info, retained: true);

    public void SessionStored(ChairId chair, string session, long seq, bool isAwaited) =>
        Find(chair)?.Stored(session, seq, isAwaited);
}

using System.Collections.Concurrent;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Live;

/// <summary>Every chair that this gateway knows.</summary>
internal sealed class Chairs(IBroker broker, StoreQueue store, Streams streams, TimeProvider time)
{
    /// <summary>Four times what one gateway is meant to serve. It bounds the memory that made-up ids can take.</summary>
    public const int Most = 20_000;

    private readonly ConcurrentDictionary<ChairId, LiveChair> _chairs = new();

    public IEnumerable<LiveChair> All => _chairs.Select(pair => pair.Value);

    public LiveChair? Find(ChairId id) => _chairs.GetValueOrDefault(id);

    /// <returns>Null if there is no room for another.</returns>
    public LiveChair? FindOrAdd(ChairId id) => Find(id) ?? (_chairs.Count < Most ? _chairs.GetOrAdd(id, new LiveChair(id, broker, store, streams, time)) : null);

    /// <summary>Forgets a chair until it is next heard. Its history stays.</summary>
    public void Remove(LiveChair chair)
    {
        chair.Retire();
        _chairs.TryRemove(chair.Id, out _);
        store.Add(new ChairNote(chair.Id, Info: null));
        streams.Removed(chair);
    }
}

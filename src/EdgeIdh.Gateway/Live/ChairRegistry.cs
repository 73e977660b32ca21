using System.Collections.Concurrent;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Live;

/// <summary>Every chair that this gateway knows.</summary>
internal sealed class ChairRegistry(
    IBroker broker,
    StoreQueue store,
    Subscriptions subscriptions,
    SiteClock clock,
    RunningStudies studies,
    TimeProvider time) : IStoreListener
{
    private readonly ConcurrentDictionary<ChairId, LiveChair> _chairs = new();
    private volatile bool _hasRemembered;

    // Unlike Values, this takes no lock and makes no copy.
    public IEnumerable<LiveChair> All => _chairs.Select(pair => pair.Value);

    public Heartbeat Heartbeat => new(clock.Now, store.IsStoring, _hasRemembered, clock.Check().Standing.Name());

    public LiveChair? Find(ChairId id) => _chairs.GetValueOrDefault(id);

    /// <returns>Null if there is no room for another.</returns>
    public LiveChair? FindOrAdd(ChairId id)
    {
        if (Find(id) is { } known)
            return known;
        if (_chairs.Count >= GatewaySettings.MostChairs)
            return null;
        return _chairs.GetOrAdd(id, new LiveChair(id, broker, store, subscriptions, clock, studies, time));
    }

    /// <summary>Forgets a chair until it is next heard. Its history stays.</summary>
    public void Remove(LiveChair chair, string by)
    {
        chair.Retire(by);
        _chairs.TryRemove(chair.Id, out _);
        store.Add(new ChairNote(chair.Id, Info: null));
        subscriptions.Removed(chair);
    }

    public void ChairsRemembered(IReadOnlyList<ChairNote> chairs)
    {
        foreach (ChairNote chair in chairs)
        {
            try
            {
                Restore(chair);
            }
            catch (Exception error) when (error is BadInputException or JsonException)
            {
                // It shows once it is heard.
            }
        }

        _hasRemembered = true;
    }

    public void SessionStored(ChairId chair, string session, long seq, bool isAwaited) =>
        Find(chair)?.Stored(session, seq, isAwaited);

    private void Restore(ChairNote note)
    {
        if (note.Devices is { } devices)
            FindOrAdd(note.Id)?.Restore(JsonSerializer.Deserialize(devices.Utf8, LiveJson.Styled.SavedDeviceArray)!);
        else if (note.Info is { } info)
            FindOrAdd(note.Id)?.Recall(ReceivedMessage.Decode(Topic.Info, info.Utf8));
    }
}

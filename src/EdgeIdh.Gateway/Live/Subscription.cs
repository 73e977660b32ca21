using System.Net.ServerSentEvents;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Threading.Channels;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>
/// What one live stream has yet to send. It notes which chairs have changed, not each change, so a slow reader costs
/// little and is always sent the present; and a change of alarms goes ahead of the rest.
/// </summary>
/// <param name="unit">Null for all units.</param>
/// <param name="onlyChair">The one chair whose messages are passed on too, or null.</param>
internal sealed class Subscription(string? unit, ChairId? onlyChair, bool wantsWaveform, TimeProvider time)
{
    private const int MostQueued = 5000;

    private static readonly TimeSpan AskForWaveformEvery = TimeSpan.FromSeconds(3);

    private readonly Lock _lock = new();
    private readonly Dictionary<LiveChair, bool> _isUrgent = [];
    private readonly Queue<LiveChair> _urgentChairs = new();
    private readonly Queue<LiveChair> _routineChairs = new();
    private readonly Queue<SseItem<byte[]>> _events = new();

    // It holds one signal at most, so news that comes while the reader is busy wakes it once.
    private readonly Channel<bool> _news = Channel.CreateBounded<bool>(1);
    private long? _askedForWaveformAt;
    private bool _hasOverflowed;

    /// <returns>False once cancelled, or if the reader fell so far behind that it must start afresh.</returns>
    public async Task<bool> WaitForNewsAsync(CancellationToken cancellation)
    {
        try
        {
            return !_hasOverflowed && await _news.Reader.ReadAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }

    public void Changed(LiveChair chair, bool urgent)
    {
        if (!Covers(chair.Id))
            return;

        lock (_lock)
        {
            if (_isUrgent.TryGetValue(chair, out bool wasUrgent) && (wasUrgent || !urgent))
                return;

            _isUrgent[chair] = urgent;
            (urgent ? _urgentChairs : _routineChairs).Enqueue(chair);
        }

        _news.Writer.TryWrite(true);
    }

    public void Removed(LiveChair chair)
    {
        if (!Covers(chair.Id))
            return;

        lock (_lock)
            _isUrgent.Remove(chair);
        Enqueue(EventOf("removed", new RemovedChair(chair.Id.Unit, chair.Id.Chair), LiveJson.Styled.RemovedChair));
    }

    /// <param name="message">A row of features, an event or a waveform.</param>
    public void Pass(ChairId chair, ReceivedMessage message)
    {
        if (chair != onlyChair || (message.Topic == Topic.Waveform && !wantsWaveform))
            return;

        string name = message.Topic == Topic.Events ? "event" : message.Topic.Name();
        Enqueue(new SseItem<byte[]>(message.Payload.Utf8, name));
    }

    public void Pass(Heartbeat heartbeat) => Enqueue(EventOf("heartbeat", heartbeat, LiveJson.Styled.Heartbeat));

    public ChairId? WaveformToAskFor()
    {
        bool askedLately = _askedForWaveformAt is { } at && time.GetElapsedTime(at) < AskForWaveformEvery;
        if (!wantsWaveform || askedLately)
            return null;

        _askedForWaveformAt = time.GetTimestamp();
        return onlyChair;
    }

    /// <returns>Null when nothing waits.</returns>
    public SseItem<byte[]>? Next()
    {
        LiveChair? chair;
        lock (_lock)
        {
            chair = TakeFrom(_urgentChairs);
            if (chair is null && _events.TryDequeue(out SseItem<byte[]> queued))
                return queued;
            chair ??= TakeFrom(_routineChairs);
        }

        // Outside the lock: a chair holds its own while it tells us of a change.
        return chair is null ? null : EventOf("chair", chair.View(), LiveJson.Styled.ChairView);
    }

    private static SseItem<byte[]> EventOf<T>(string name, T data, JsonTypeInfo<T> type) =>
        new(JsonSerializer.SerializeToUtf8Bytes(data, type), name);

    private bool Covers(ChairId chair) =>
        (unit is null || unit == chair.Unit) && (onlyChair is null || onlyChair == chair);

    private void Enqueue(SseItem<byte[]> item)
    {
        lock (_lock)
        {
            _hasOverflowed |= _events.Count >= MostQueued;
            if (!_hasOverflowed)
                _events.Enqueue(item);
        }

        _news.Writer.TryWrite(true);
    }

    private LiveChair? TakeFrom(Queue<LiveChair> queue)
    {
        while (queue.TryDequeue(out LiveChair? chair))
        {
            if (_isUrgent.Remove(chair))
                return chair;
        }

        return null;
    }
}

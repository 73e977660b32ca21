using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Http;
using EdgeIdh.Messaging;

namespace EdgeIdh.Gateway.Live;

/// <summary>
/// What one live stream has yet to send. It notes which chairs have changed, not each change, so a slow reader costs
/// little and is always sent the present; and a change of alarms goes ahead of the rest.
/// </summary>
/// <param name="only">The one chair whose messages are passed on too, or null.</param>
internal sealed class Subscription(string? unit, ChairId? only, bool waveform, TimeProvider time)
{
    private const int MostPassed = 5000;

    private static readonly TimeSpan AskEvery = TimeSpan.FromSeconds(3);

    private readonly Lock _lock = new();
    private readonly Dictionary<LiveChair, bool> _isUrgent = [];
    private readonly Queue<LiveChair> _urgent = new(), _routine = new();
    private readonly Queue<(string Name, byte[] Data)> _passed = new();
    private long? _askedAt;

    public Bell News { get; } = new();

    /// <summary>The reader fell so far behind that messages were dropped. It must start afresh.</summary>
    public bool HasOverflowed { get; private set; }

    public void Changed(LiveChair chair, bool urgent)
    {
        if (!Covers(chair.Id))
            return;

        lock (_lock)
        {
            if (_isUrgent.TryGetValue(chair, out bool wasUrgent) && (wasUrgent || !urgent))
                return;

            _isUrgent[chair] = urgent;
            (urgent ? _urgent : _routine).Enqueue(chair);
        }

        News.Ring();
    }

    public void Removed(LiveChair chair)
    {
        if (!Covers(chair.Id))
            return;

        lock (_lock)
            _isUrgent.Remove(chair);
        Pass("removed", Wire.Write(json =>
        {
            json.WriteString("unit", chair.Id.Unit);
            json.WriteString("chair", chair.Id.Chair);
        }));
    }

    public void Pass(ChairId chair, Said said)
    {
        if (chair == only && (waveform || said is not Said.Waveform))
            Pass(said.Topic switch { Topic.Features => "features", Topic.Events => "event", _ => "waveform" }, said.Payload.Utf8);
    }

    public void Pass(string name, byte[] data)
    {
        lock (_lock)
        {
            HasOverflowed |= _passed.Count >= MostPassed;
            if (!HasOverflowed)
                _passed.Enqueue((name, data));
        }

        News.Ring();
    }

    public ChairId? WaveformToAskFor()
    {
        if (!waveform || (_askedAt is { } at && time.GetElapsedTime(at) < AskEvery))
            return null;

        _askedAt = time.GetTimestamp();
        return only;
    }

    /// <returns>Null when nothing waits.</returns>
    public (string Name, byte[] Data)? Next()
    {
        LiveChair? chair;
        lock (_lock)
        {
            if ((chair = Take(_urgent)) is null && _passed.TryDequeue(out (string, byte[]) passed))
                return passed;
            chair ??= Take(_routine);
        }

        return chair is null ? null : ("chair", JsonSerializer.SerializeToUtf8Bytes(chair.View(), ApiJson.Readable.ChairView));
    }

    private bool Covers(ChairId chair) => (unit ?? chair.Unit) == chair.Unit && (only ?? chair) == chair;

    private LiveChair? Take(Queue<LiveChair> queue)
    {
        while (queue.TryDequeue(out LiveChair? chair))
        {
            if (_isUrgent.Remove(chair))
                return chair;
        }

        return null;
    }
}

using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Sessions;

/// <summary>Thins the signals for display, while somebody is asking for them.</summary>
internal sealed class WaveformTap(string session, SignalLayout layout, TimeProvider time)
{
    private const double RateHz = 100;
    private const double LongestS = 2;

    private static readonly TimeSpan Every = TimeSpan.FromMilliseconds(250);

    private readonly int _samplesPerPoint = (int)Math.Max(1, Math.Round(layout.RateHz / RateHz));
    private readonly Queue<double>[] _points = [.. layout.Channels.Select(_ => new Queue<double>())];
    private readonly double[] _sums = new double[layout.Channels.Count];
    private readonly List<BeatRow> _beats = [];
    private int _summedSamples;
    private long _lastPointEndSample;
    private long _askedAt;
    private TimeSpan _askedFor;
    private long _sentAt;

    private bool IsWanted => _askedFor > TimeSpan.Zero && time.GetElapsedTime(_askedAt) < _askedFor;

    private int MostPoints => (int)Math.Ceiling(LongestS * layout.RateHz / _samplesPerPoint);

    public void Ask(double durationS)
    {
        if (!IsWanted)
        {
            ClearPoints();
            ClearSums();
        }

        _askedAt = time.GetTimestamp();
        _askedFor = TimeSpan.FromSeconds(durationS);
    }

    public void Add(BeatRow beat)
    {
        if (IsWanted)
            _beats.Add(beat);
    }

    /// <summary>Takes the block that the monitor has just taken, and gives a message when one is due.</summary>
    public Message? Add(SampleBlock block, SessionMonitor monitor)
    {
        if (!IsWanted || _points.Length == 0)
            return null;

        Thin(block, firstSample: monitor.Samples - block.Length);
        if (time.GetElapsedTime(_sentAt) < Every || _points[0].Count == 0)
            return null;

        // A point is the mean of its samples, so it stands at their middle.
        long firstSample = _lastPointEndSample - _points[0].Count * _samplesPerPoint;
        double startS = (firstSample + (_samplesPerPoint - 1) / 2.0) / layout.RateHz;
        var waveform = new Waveform(session, startS, layout.RateHz / _samplesPerPoint)
        {
            Channels = layout.Channels.Select((channel, i) => (channel.Role, _points[i].AsEnumerable())),
            Beats = _beats.Where(beat => beat.TimeS > startS - 2 * LongestS),
        };
        Message message = waveform.ToMessage(monitor);
        _sentAt = time.GetTimestamp();
        ClearPoints();
        return message;
    }

    private void Thin(SampleBlock block, long firstSample)
    {
        int firstShown = Math.Max(0, block.Length - (MostPoints + 1) * _samplesPerPoint);
        for (int i = firstShown; i < block.Length; i++)
        {
            for (int channel = 0; channel < _sums.Length; channel++)
                _sums[channel] += block.IsGap ? double.NaN : block[channel][i];
            _summedSamples++;
            if (_summedSamples == _samplesPerPoint)
                EndPoint(firstSample + i + 1);
        }
    }

    private void EndPoint(long endSample)
    {
        for (int channel = 0; channel < _sums.Length; channel++)
        {
            _points[channel].Enqueue(_sums[channel] / _samplesPerPoint);
            if (_points[channel].Count > MostPoints)
                _points[channel].Dequeue();
        }

        _lastPointEndSample = endSample;
        ClearSums();
    }

    private void ClearPoints()
    {
        Array.ForEach(_points, points => points.Clear());
        _beats.Clear();
    }

    private void ClearSums()
    {
        Array.Clear(_sums);
        _summedSamples = 0;
    }
}

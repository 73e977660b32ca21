using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Sessions;

/// <summary>Thins the signals for display, while somebody is asking for them.</summary>
internal sealed class WaveformTap(string session, SignalLayout layout, TimeProvider time)
{
    private const double RateHz = 100, LongestS = 2;
    private const int BeatPoints = 128;

    private static readonly TimeSpan Every = TimeSpan.FromMilliseconds(250);

    private readonly int _thinning = (int)Math.Max(1, Math.Round(layout.RateHz / RateHz));
    private readonly Queue<double>[] _points = [.. layout.Channels.Select(_ => new Queue<double>())];
    private readonly double[] _sums = new double[layout.Channels.Count];
    private readonly List<BeatRow> _beats = [];
    private long _askedAt, _sentAt, _endSample;
    private TimeSpan _askedFor;
    private int _summed;

    private bool IsWanted => _askedFor > TimeSpan.Zero && time.GetElapsedTime(_askedAt) < _askedFor;

    public void Ask(double durationS)
    {
        if (!IsWanted)
            Clear(partial: true);
        (_askedAt, _askedFor) = (time.GetTimestamp(), TimeSpan.FromSeconds(durationS));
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

        int most = (int)Math.Ceiling(LongestS * layout.RateHz / _thinning);
        for (int i = Math.Max(0, block.Length - (most + 1) * _thinning); i < block.Length; i++)
        {
            for (int c = 0; c < _sums.Length; c++)
                _sums[c] += block.IsGap ? double.NaN : block[c][i];
            if (++_summed == _thinning)
                EndPoint(most, monitor.Samples - block.Length + i + 1);
        }

        if (time.GetElapsedTime(_sentAt) < Every || _points[0].Count == 0)
            return null;

        _sentAt = time.GetTimestamp();
        var message = new Message(Topic.Waveform, Wire.Write(json => Write(json, monitor)));
        Clear(partial: false);
        return message;
    }

    private static void WriteValues(Utf8JsonWriter json, IEnumerable<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
        {
            if (float.IsFinite((float)value))
                json.WriteNumberValue((float)value);
            else
                json.WriteNullValue();
        }

        json.WriteEndArray();
    }

    private void EndPoint(int most, long endSample)
    {
        for (int c = 0; c < _sums.Length; c++)
        {
            _points[c].Enqueue(_sums[c] / _thinning);
            if (_points[c].Count > most)
                _points[c].Dequeue();
        }

        Array.Clear(_sums);
        (_summed, _endSample) = (0, endSample);
    }

    private void Clear(bool partial)
    {
        Array.ForEach(_points, points => points.Clear());
        _beats.Clear();
        if (partial)
        {
            Array.Clear(_sums);
            _summed = 0;
        }
    }

    private void Write(Utf8JsonWriter json, SessionMonitor monitor)
    {
        // A point is the mean of its samples, so it stands at their middle.
        double startS = (_endSample - _points[0].Count * _thinning + (_thinning - 1) / 2.0) / layout.RateHz;
        json.WriteFields([new("session", session), new("time_s", startS), new("rate_hz", layout.RateHz / _thinning)]);
        json.WriteStartObject("channels");
        foreach ((int c, Channel channel) in layout.Channels.Index())
        {
            json.WritePropertyName(channel.Role.Name());
            WriteValues(json, _points[c]);
        }

        json.WriteEndObject();
        json.WriteStartArray("beats");
        foreach (BeatRow beat in _beats.Where(beat => beat.TimeS > startS - 2 * LongestS))
        {
            json.WriteStartObject();
            json.WriteFields(beat.Fields());
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WritePropertyName("ring_beat");
        WriteRingBeat(json, monitor);
    }

    private static void WriteRingBeat(Utf8JsonWriter json, SessionMonitor monitor)
    {
        if (monitor.RingBeat(BeatPoints) is not { } beat)
        {
            json.WriteNullValue();
            return;
        }

        static IEnumerable<double> Rounded(IEnumerable<double> values) => values.Select(value => Math.Round(value, 4));

        json.WriteStartObject();
        json.WritePropertyName("average");
        WriteValues(json, Rounded(beat.Average));
        json.WritePropertyName("residual");
        WriteValues(json, Rounded(beat.Residual));
        json.WriteStartArray("waves");
        foreach (IReadOnlyList<double> wave in beat.Waves)
            WriteValues(json, Rounded(wave));
        json.WriteEndArray();
        json.WriteEndObject();
    }
}

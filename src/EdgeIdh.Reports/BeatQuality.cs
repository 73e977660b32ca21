using System.Text.Json;
using EdgeIdh.Contracts;

namespace EdgeIdh.Reports;

/// <summary>The share of each signal's beats that were clean: in all, and minute by minute.</summary>
internal sealed class BeatQuality
{
    private const double MinuteS = 60;

    private readonly SortedDictionary<string, Tally> _signals = new(StringComparer.Ordinal);

    public void Add(string role, double timeS, bool isClean)
    {
        if (!_signals.TryGetValue(role, out Tally? tally))
            _signals[role] = tally = new Tally();
        tally.Add(timeS, isClean);
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartArray("quality");
        foreach ((string role, Tally tally) in _signals)
        {
            tally.EndMinute();
            json.WriteStartObject();
            json.WriteFields([new("source", role), new("beats", tally.Beats), new("clean", tally.Clean)]);
            tally.Minutes.Write(json, "minutes");
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private sealed class Tally
    {
        private double _minute, _lastS;
        private int _beatsInMinute, _cleanInMinute;

        public Envelope Minutes { get; } = new(gapS: 2 * MinuteS);

        public long Beats { get; private set; }

        public long Clean { get; private set; }

        public void Add(double timeS, bool isClean)
        {
            if (Math.Floor(timeS / MinuteS) != _minute)
                EndMinute();
            (_minute, _lastS) = (Math.Floor(timeS / MinuteS), timeS);
            _beatsInMinute++;
            _cleanInMinute += isClean ? 1 : 0;
        }

        public void EndMinute()
        {
            Minutes.Add(_lastS, (double)_cleanInMinute / _beatsInMinute);
            (Beats, Clean) = (Beats + _beatsInMinute, Clean + _cleanInMinute);
            (_beatsInMinute, _cleanInMinute) = (0, 0);
        }
    }
}

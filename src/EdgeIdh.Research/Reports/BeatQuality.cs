using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Research.Reports;

/// <summary>The share of each signal's beats that were clean: in all, and minute by minute.</summary>
internal sealed class BeatQuality
{
    private const double MinuteS = 60;

    private readonly Tally?[] _signals = new Tally?[Enum.GetValues<Role>().Length];

    public void Add(BeatRow beat) => (_signals[(int)beat.Source] ??= new Tally()).Add(beat);

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartArray("quality");
        foreach (Role role in Enum.GetValues<Role>())
        {
            if (_signals[(int)role] is not { } tally)
                continue;

            tally.EndMinute();
            json.WriteStartObject();
            json.WriteFields([new("source", role.Name()), new("beats", tally.Beats), new("clean", tally.Clean)]);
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

        public void Add(BeatRow beat)
        {
            if (Math.Floor(beat.TimeS / MinuteS) != _minute)
                EndMinute();
            (_minute, _lastS) = (Math.Floor(beat.TimeS / MinuteS), beat.TimeS);
            _beatsInMinute++;
            _cleanInMinute += beat.Quality >= Beat.GoodQuality ? 1 : 0;
        }

        public void EndMinute()
        {
            Minutes.Add(_lastS, (double)_cleanInMinute / _beatsInMinute);
            (Beats, Clean) = (Beats + _beatsInMinute, Clean + _cleanInMinute);
            (_beatsInMinute, _cleanInMinute) = (0, 0);
        }
    }
}

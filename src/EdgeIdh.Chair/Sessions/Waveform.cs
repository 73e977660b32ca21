using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Sessions;

/// <summary>The payload of <c>waveform</c>.</summary>
/// <param name="TimeS">Of the first point.</param>
internal sealed record Waveform(string Session, double TimeS, double RateHz)
{
    private const int BeatPoints = 128;

    public required IEnumerable<(Role Role, IEnumerable<double> Points)> Channels { get; init; }

    public required IEnumerable<BeatRow> Beats { get; init; }

    public Message ToMessage(SessionMonitor monitor) => new(Topic.Waveform, Wire.Write(json => Write(json, monitor)));

    private void Write(Utf8JsonWriter json, SessionMonitor monitor)
    {
        json.WriteFields([new("session", Session), new("time_s", TimeS), new("rate_hz", RateHz)]);
        json.WriteStartObject("channels");
        foreach ((Role role, IEnumerable<double> points) in Channels)
        {
            json.WritePropertyName(role.Name());
            WriteValues(json, points);
        }

        json.WriteEndObject();
        json.WriteStartArray("beats");
        foreach (BeatRow beat in Beats)
        {
            json.WriteStartObject();
            json.WriteFields(beat.Fields());
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WritePropertyName("ring_beat");
        WriteRingBeat(json, monitor);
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

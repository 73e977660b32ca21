using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Recordings;
using EdgeIdh.Signals;

namespace EdgeIdh.Research;

/// <summary>A channel's figures, in physical units. All but <paramref name="First"/> skip missing samples.</summary>
/// <param name="Samples">Missing ones included.</param>
public sealed record ChannelReport(
    string Name,
    string Unit,
    IReadOnlyList<Role> Roles,
    double RateHz,
    long Samples,
    long Missing,
    double First,
    double Mean,
    double Min,
    double Max);

/// <summary>What a file holds, and which role each channel would get.</summary>
public sealed record Inspection(
    string Format, double DurationS, IReadOnlyList<ChannelReport> Channels, IReadOnlyList<string> Notes)
{
    /// <summary>The clock at the first sample, if it is known.</summary>
    public ClockTime? Start { get; init; }

    public static Inspection Of(string path, InputOptions options, CancellationToken cancellation = default)
    {
        using ISignalFile file = InputFiles.OpenSignals(path, options);
        var roles = new RoleMap(path, file, options.Map);
        var rows = file as IRowFile;
        Tally[] tallies = [.. file.Channels.Select(_ => new Tally())];
        double allFrames = 0;
        double firstRowS = double.NaN;
        double lastRowS = double.NaN;
        while (file.TryRead(out double[][]? channels, out int frames))
        {
            cancellation.ThrowIfCancellationRequested();
            for (int c = 0; channels is not null && c < tallies.Length; c++)
                tallies[c].Add(channels[c].AsSpan(0, frames * file.Channels[c].SamplesPerFrame), allFrames == 0);
            allFrames += frames + (channels is null ? file.GapFraction : 0);
            if (rows is { Kind: not RowKind.CuffTable })
            {
                firstRowS = double.MinNumber(firstRowS, rows.TimeS);
                lastRowS = double.MaxNumber(lastRowS, rows.TimeS);
            }
        }

        ChannelReport Report(FileChannel channel, int index)
        {
            long samples = channel.Samples ?? (long)Math.Round(allFrames * channel.SamplesPerFrame);
            double rateHz = rows is null ? channel.RateHz(file.FrameRateHz) : (samples - 1) / (lastRowS - firstRowS);
            return tallies[index].Report(channel, RolesOf(channel, index, roles), rateHz, samples);
        }

        ChannelReport[] reports = [.. file.Channels.Select(Report)];
        double? longestS = reports.Max(report => (double?)report.Samples / report.RateHz);
        double durationS = rows is null ? longestS ?? allFrames / file.FrameRateHz : lastRowS;
        return new Inspection(file.Format, durationS, reports, [.. roles.Notes, .. file.Notes])
        {
            Start = options.Start ?? file.Start,
        };
    }

    public void WriteJson(Stream stream)
    {
        using (var json = new Utf8JsonWriter(stream, JsonOutput.ForPeople))
        {
            json.WriteStartObject();
            json.WriteFields([new("format", Format), new("duration_s", DurationS), new("start", Start?.ToString())]);
            json.WriteStartArray("channels");
            foreach (ChannelReport channel in Channels)
                WriteChannel(json, channel);
            json.WriteEndArray();
            json.WriteTexts("notes", Notes);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    /// <summary>A channel that fills its own role and stands in for another is listed under its own first.</summary>
    private static Role[] RolesOf(FileChannel channel, int index, RoleMap roles) =>
    [
        .. roles.Channels
            .Where(pair => pair.Value == index)
            .Select(pair => pair.Key)
            .OrderBy(role => RoleMap.IsStandIn(role, channel)),
    ];

    private static void WriteChannel(Utf8JsonWriter json, ChannelReport channel)
    {
        string[] roles = [.. channel.Roles.Select(role => role.Name())];
        Field[] figures =
        [
            new("rate_hz", channel.RateHz),
            new("samples", channel.Samples),
            new("missing", channel.Missing),
            new("first", channel.First),
            new("mean", channel.Mean),
            new("min", channel.Min),
            new("max", channel.Max),
        ];

        json.WriteStartObject();
        json.WriteFields([new("name", channel.Name), new("unit", channel.Unit), new("role", roles.FirstOrDefault())]);
        json.WriteTexts("roles", roles);
        json.WriteFields(figures, exact: true);
        json.WriteEndObject();
    }

    private sealed class Tally
    {
        private long _count;
        private double _sum;
        private double _first = double.NaN;
        private double _min = double.NaN;
        private double _max = double.NaN;

        public void Add(ReadOnlySpan<double> samples, bool isFirst)
        {
            if (isFirst)
                _first = samples[0];

            // Summing each block apart loses fewer digits over a long file.
            double blockSum = 0;
            foreach (double sample in samples)
            {
                if (double.IsNaN(sample))
                    continue;

                _count++;
                blockSum += sample;
                _min = double.MinNumber(_min, sample);
                _max = double.MaxNumber(_max, sample);
            }

            _sum += blockSum;
        }

        public ChannelReport Report(FileChannel channel, Role[] roles, double rateHz, long samples) =>
            new(channel.Name, channel.Unit, roles, rateHz, samples, samples - _count, _first, _sum / _count, _min, _max);
    }
}

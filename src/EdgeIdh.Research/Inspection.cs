using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Recordings;
using EdgeIdh.Signals;

namespace EdgeIdh.Research;

/// <summary>One channel's statistics, in physical units. All but <paramref name="First"/> skip missing samples.</summary>
/// <param name="Samples">Missing ones included.</param>
public sealed record ChannelReport(
    string Name, string Unit, IReadOnlyList<Role> Roles, double RateHz, long Samples, long Missing, double First, double Mean, double Min, double Max);

/// <summary>What a file holds, and which role each channel would get.</summary>
public sealed record Inspection(string Format, double DurationS, IReadOnlyList<ChannelReport> Channels, IReadOnlyList<string> Notes)
{
    /// <summary>The clock at the first sample, if it is known.</summary>
    public ClockTime? Start { get; init; }

    public static Inspection Of(string path, InputOptions options, CancellationToken cancellation = default)
    {
        using ISignalFile file = InputFiles.OpenSignals(path, options);
        var roles = new RoleMap(path, file.Channels, options.Map);
        var rows = file as IRowFile;
        Tally[] tallies = [.. file.Channels.Select(_ => new Tally())];
        double allFrames = 0, firstRowS = double.NaN, lastRowS = double.NaN;
        while (file.TryRead(out double[][]? channels, out int frames))
        {
            cancellation.ThrowIfCancellationRequested();
            for (int c = 0; channels is not null && c < tallies.Length; c++)
                tallies[c].Add(channels[c].AsSpan(0, frames * file.Channels[c].SamplesPerFrame), isFirst: allFrames == 0);
            allFrames += frames + (channels is null ? file.GapFraction : 0);
            if (rows is { Kind: not RowKind.CuffTable })
                (firstRowS, lastRowS) = (double.MinNumber(firstRowS, rows.TimeS), double.MaxNumber(lastRowS, rows.TimeS));
        }

        ChannelReport Report(FileChannel channel, int c)
        {
            (Tally tally, long samples) = (tallies[c], channel.Samples ?? (long)Math.Round(allFrames * channel.SamplesPerFrame));
            double rateHz = rows is null ? channel.RateHz(file.FrameRateHz) : (samples - 1) / (lastRowS - firstRowS);

            // A channel that fills its own role and stands in for another is listed under its own first.
            Role[] filled = [.. roles.Channels.Where(pair => pair.Value == c).Select(pair => pair.Key).OrderBy(role => RoleMap.IsStandIn(role, channel))];
            return new(channel.Name, channel.Unit, filled, rateHz, samples, samples - tally.Count, tally.First, tally.Sum / tally.Count, tally.Min, tally.Max);
        }

        ChannelReport[] reports = [.. file.Channels.Select(Report)];
        double durationS = rows is null ? reports.Max(report => (double?)report.Samples / report.RateHz) ?? allFrames / file.FrameRateHz : lastRowS;
        return new Inspection(file.Format, durationS, reports, [.. roles.Notes, .. file.Notes]) { Start = options.Start ?? file.Start };
    }

    public void WriteJson(Stream stream)
    {
        using (var json = new Utf8JsonWriter(stream, JsonOutput.ForPeople))
        {
            json.WriteStartObject();
            json.WriteFields([new("format", Format), new("duration_s", DurationS), new("start", Start?.ToString())]);
            json.WriteStartArray("channels");
            foreach (ChannelReport c in Channels)
            {
                json.WriteStartObject();
                json.WriteFields([new("name", c.Name), new("unit", c.Unit), new("role", c.Roles.Count > 0 ? c.Roles[0].Name() : null)]);
                json.WriteTexts("roles", c.Roles.Select(role => role.Name()));
                json.WriteFields(
                    [new("rate_hz", c.RateHz), new("samples", c.Samples), new("missing", c.Missing), new("first", c.First), new("mean", c.Mean), new("min", c.Min), new("max", c.Max)],
                    exact: true);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteTexts("notes", Notes);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    private sealed class Tally
    {
        public long Count { get; private set; }

        public double First { get; private set; } = double.NaN;

        public double Sum { get; private set; }

        public double Min { get; private set; } = double.NaN;

        public double Max { get; private set; } = double.NaN;

        public void Add(ReadOnlySpan<double> samples, bool isFirst)
        {
            First = isFirst ? samples[0] : First;
            double sum = 0;
            foreach (double sample in samples)
            {
                if (!double.IsNaN(sample))
                    (Count, sum, Min, Max) = (Count + 1, sum + sample, double.MinNumber(Min, sample), double.MaxNumber(Max, sample));
            }

            Sum += sum;
        }
    }
}

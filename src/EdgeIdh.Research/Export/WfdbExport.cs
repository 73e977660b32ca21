using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Reports.Clinical;
using EdgeIdh.Signals;

namespace EdgeIdh.Research.Export;

/// <summary>A WFDB record: format 16 if every channel's own steps fit it, else 32; and an annotation file for each signal with beats.</summary>
internal static class WfdbExport
{
    private const int MostSamplesPerFrame = 4096, NameChars = 80;

    public static void Write(ExportJob export)
    {
        IReadOnlyList<ChannelSurvey> channels = export.Survey.Channels;

        // A long data record of EDF becomes many short frames.
        int parts = channels.Select(channel => channel.Channel.SamplesPerFrame).Aggregate((a, b) => (int)System.Numerics.BigInteger.GreatestCommonDivisor(a, b));
        int[] perFrame = [.. channels.Select(channel => channel.Channel.SamplesPerFrame / parts)];
        if (perFrame.Max() > MostSamplesPerFrame)
            throw new BadInputException($"The channels' rates would need {perFrame.Max()} samples to a WFDB frame, and {MostSamplesPerFrame} is the most. Use --format edf or csv.");

        int bits = channels.All(channel => ExactScale(channel, 16) is not null) ? 16 : 32;
        Quantisation[] scales = [.. channels.Select(channel => ExactScale(channel, bits) ?? FinestScale(channel))];
        Totals[] totals = WriteSamples(export, scales, perFrame, parts, bits);
        double frameRateHz = new FileChannel("", "", parts).RateHz(export.Survey.FrameRateHz);
        string[] names = HeaderText.Distinct(channels.Select(channel => channel.Channel.Name), NameChars);
        ClinicalRecord record = export.Findings.Record;
        string?[] lines =
        [
            $"{export.Name} {channels.Count} {Plain(frameRateHz)} {export.Survey.Frames * parts}{BaseTime(export.Start)}",
            .. channels.Select((each, c) =>
                $"{export.Name}.dat {bits}{(perFrame[c] > 1 ? $"x{perFrame[c]}" : "")} {Plain(scales[c].CountsPerUnit)}({scales[c].ZeroCount:0})/{Unit(each.Channel.Unit)} {bits} 0 {totals[c].First} {(short)totals[c].Sum} 0 {names[c]}"),
            record.PatientCode is null ? null : $"# patient: {HeaderText.Ascii(record.PatientCode)}",
            record.IsSimulated ? "# Simulated by EdgeIdh." : null,
        ];
        using (Stream header = export.Create(".hea"))
            header.Write(Encoding.ASCII.GetBytes(string.Concat(lines.OfType<string>().Select(line => line + "\n"))));

        export.NoteErrors("WFDB", [.. totals.Select(total => total.LargestError)], "CSV keeps every digit.");
        foreach ((Role role, List<(double, bool)> beats) in export.Findings.Beats.OrderBy(pair => pair.Key))
        {
            using Stream stream = export.Create(role == Role.Ecg ? ".qrs" : $".{role.Name()}");
            WfdbAnnotations.Write(stream, beats, export.Survey.Roles.Channels[role], frameRateHz * perFrame.Max());
        }
    }

    /// <summary>A baseline is a whole count. It is moved only if the counts would not fit otherwise.</summary>
    private static Quantisation? ExactScale(ChannelSurvey channel, int bits)
    {
        double highest = (1L << (bits - 1)) - 1;
        bool Fits(Quantisation scale) => scale.ToCount(channel.Min) >= -highest && scale.ToCount(channel.Max) <= highest && Math.Abs(scale.ZeroCount) < int.MaxValue;

        return channel.Steps.Where(steps => Math.Abs(steps.ZeroCount - Math.Round(steps.ZeroCount)) < 1e-6)
            .SelectMany(steps => (double[])[steps.ZeroCount, -(channel.Min + channel.Max) / 2 * steps.CountsPerUnit], (steps, zero) => new Quantisation(steps.CountsPerUnit, Math.Round(zero) + 0.0))
            .FirstOrDefault(Fits);
    }

    private static Quantisation FinestScale(ChannelSurvey channel) => new(channel.Magnitude > 0 ? Math.Pow(2, Math.Clamp(30 - Math.Floor(Math.Log2(channel.Magnitude * 1.000001)), -300, 300)) : 1);

    private static Totals[] WriteSamples(ExportJob export, Quantisation[] scales, int[] perFrame, int parts, int bits)
    {
        var totals = new Totals[scales.Length];
        (int missing, int width, long frame) = (-1 << (bits - 1), bits / 8, 0);
        byte[] bytes = new byte[perFrame.Sum() * width + sizeof(int)];
        using Stream stream = export.Create(".dat");
        foreach ((double[][] samples, int frames) in export.Survey.Blocks(null, export.Cancellation))
        {
            for (int f = 0; f < frames * parts; f++, frame++)
            {
                int at = 0;
                for (int c = 0; c < scales.Length; c++)
                {
                    for (int i = 0; i < perFrame[c]; i++, at += width)
                    {
                        double value = samples[c][f * perFrame[c] + i];
                        int count = double.IsNaN(value) ? missing : (int)scales[c].ToCount(value);
                        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(at), count);
                        totals[c] = new(frame + i == 0 ? count : totals[c].First, unchecked(totals[c].Sum + count), double.MaxNumber(totals[c].LargestError, Math.Abs(scales[c].ToUnits(count) - value)));
                    }
                }

                stream.Write(bytes, 0, at);
            }
        }

        return totals;
    }

    // Not every reader takes an exponent in a rate.
    private static string Plain(double value) => value.ToString(value is > 1e-4 and < 1e15 ? "R" : "0.##############################", CultureInfo.InvariantCulture);

    // With no unit, readers assume millivolts; and they take only these marks in one.
    private static string Unit(string unit) => unit.Length == 0 ? "NU" : string.Concat(HeaderText.Ascii(unit).Select(c => char.IsAsciiLetterOrDigit(c) || c is '%' or '/' or '^' or '-' ? c : '_'));

    private static string BaseTime(ClockTime? start) => start switch
    {
        { Written: { } moment } => moment.ToString(" HH:mm:ss.FFF dd/MM/yyyy", CultureInfo.InvariantCulture),
        { } clock => DateTime.MinValue.AddSeconds(clock.SecondsOfDay % ClockTime.DayS).ToString(" HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        null => "",
    };

    private readonly record struct Totals(int First, int Sum, double LargestError);
}

using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Export;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>
/// A WFDB record, in format 16 if every channel's own steps fit it and else in 32, with an annotation file for each
/// signal that has beats.
/// </summary>
public sealed class WfdbWriter
{
    private const int NameChars = 80;

    private readonly ExportJob _export;
    private readonly int _bits;
    private readonly WrittenSignal[] _signals;

    /// <summary>
    /// How many WFDB frames one of the file's makes: a long data record of EDF becomes many short ones.
    /// </summary>
    private readonly int _split;

    private WfdbWriter(ExportJob export)
    {
        _export = export;
        IReadOnlyList<ChannelSurvey> channels = export.Survey.Channels;
        _split = channels.Select(each => each.Channel.SamplesPerFrame)
            .Aggregate((a, b) => (int)BigInteger.GreatestCommonDivisor(a, b));
        _bits = channels.All(channel => ExactScale(channel, 16) is not null) ? 16 : 32;
        _signals = [.. channels.Select(SignalOf)];
        if (MostPerFrame > WfdbHeader.MostSamplesPerFrame)
        {
            throw new BadInputException(
                $"The channels' rates would need {MostPerFrame} samples to a WFDB frame, "
                + $"and {WfdbHeader.MostSamplesPerFrame} is the most. Use --format edf or csv.");
        }
    }

    private int MostPerFrame => _signals.Max(signal => signal.PerFrame);

    private double FrameRateHz => new FileChannel("", "", _split).RateHz(_export.Survey.FrameRateHz);

    public static void Write(ExportJob export)
    {
        var writer = new WfdbWriter(export);
        writer.WriteSamples();
        writer.WriteHeader();
        export.NoteRounding("WFDB", writer._signals.Select(signal => signal.LargestError), "CSV keeps every digit.");
        writer.WriteBeats();
    }

    /// <summary>A baseline is a whole count. It is moved only if the counts would not fit otherwise.</summary>
    private static Quantisation? ExactScale(ChannelSurvey channel, int bits)
    {
        double highest = (1L << (bits - 1)) - 1;
        static bool HasWholeZero(Quantisation steps) => Math.Abs(steps.ZeroCount - Math.Round(steps.ZeroCount)) < 1e-6;
        foreach (Quantisation steps in channel.Steps.Where(HasWholeZero))
        {
            double centringZero = -(channel.Min + channel.Max) / 2 * steps.CountsPerUnit;
            foreach (double zero in (double[])[steps.ZeroCount, centringZero])
            {
                var scale = new Quantisation(steps.CountsPerUnit, Math.Round(zero) + 0.0);
                bool fits = scale.ToCount(channel.Min) >= -highest && scale.ToCount(channel.Max) <= highest;
                if (fits && Math.Abs(scale.ZeroCount) < int.MaxValue)
                    return scale;
            }
        }

        return null;
    }

    /// <summary>The largest power of two that keeps every count within 32 bits.</summary>
    private static Quantisation FinestScale(ChannelSurvey channel)
    {
        if (channel.Magnitude == 0)
            return new Quantisation(1);

        double exponent = 30 - Math.Floor(Math.Log2(channel.Magnitude * 1.000001));
        return new Quantisation(Math.Pow(2, Math.Clamp(exponent, -300, 300)));
    }

    // Not every reader takes an exponent in a rate.
    private static string WithoutExponent(double value) =>
        value.ToString(
            value is > 1e-4 and < 1e15 ? "R" : "0.##############################", CultureInfo.InvariantCulture);

    // With no unit, readers assume millivolts; and they take only these marks in one.
    private static string UnitText(string unit)
    {
        static char Allowed(char c) => char.IsAsciiLetterOrDigit(c) || c is '%' or '/' or '^' or '-' ? c : '_';
        return unit.Length == 0 ? "NU" : string.Concat(HeaderText.Ascii(unit).Select(Allowed));
    }

    private static string BaseTime(ClockTime? start)
    {
        if (start is not { } clock)
            return "";

        DateTime moment = clock.Written ?? DateTime.MinValue.AddSeconds(clock.SecondsOfDay % ClockTime.DayS);
        string format = clock.Date is null ? " HH:mm:ss.FFF" : " HH:mm:ss.FFF dd/MM/yyyy";
        return moment.ToString(format, CultureInfo.InvariantCulture);
    }

    private WrittenSignal SignalOf(ChannelSurvey survey) =>
        new(survey.Channel, ExactScale(survey, _bits) ?? FinestScale(survey), survey.Channel.SamplesPerFrame / _split);

    private void WriteSamples()
    {
        int missing = -1 << (_bits - 1);
        int width = _bits / 8;
        byte[] bytes = new byte[_signals.Sum(signal => signal.PerFrame) * width + sizeof(int)];
        using Stream stream = _export.Create(".dat");
        foreach ((double[][] samples, int frames) in _export.Survey.Blocks(null, _export.Cancellation))
        {
            for (int frame = 0; frame < frames * _split; frame++)
            {
                int at = 0;
                for (int c = 0; c < _signals.Length; c++)
                {
                    WrittenSignal signal = _signals[c];
                    foreach (double value in samples[c].AsSpan(frame * signal.PerFrame, signal.PerFrame))
                    {
                        // The bytes beyond a sample's width are overwritten by the next.
                        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(at), signal.Add(value, missing));
                        at += width;
                    }
                }

                stream.Write(bytes, 0, at);
            }
        }
    }

    private void WriteHeader()
    {
        ExportedSession session = _export.Session;
        long frames = _export.Survey.Frames * _split;
        string[] names = HeaderText.Distinct(_signals.Select(signal => signal.Channel.Name), NameChars);

        using var header = new StreamWriter(_export.Create(".hea"), Encoding.ASCII) { NewLine = "\n" };
        header.WriteLine(
            $"{_export.Name} {_signals.Length} {WithoutExponent(FrameRateHz)} {frames}{BaseTime(session.Start)}");
        foreach ((WrittenSignal signal, string name) in _signals.Zip(names))
        {
            string format = signal.PerFrame > 1 ? $"{_bits}x{signal.PerFrame}" : $"{_bits}";
            string gain = $"{WithoutExponent(signal.Scale.CountsPerUnit)}({signal.Scale.ZeroCount:0})";
            string checks = $"{signal.FirstCount ?? 0} {signal.Checksum}";
            header.WriteLine(
                $"{_export.Name}.dat {format} {gain}/{UnitText(signal.Channel.Unit)} {_bits} 0 {checks} 0 {name}");
        }

        if (session.PatientCode is not null)
            header.WriteLine($"# patient: {HeaderText.Ascii(session.PatientCode)}");
        if (session.IsSimulated)
            header.WriteLine("# Simulated by EdgeIdh.");
    }

    private void WriteBeats()
    {
        foreach ((Role role, List<BeatMark> beats) in _export.Session.Beats.OrderBy(pair => pair.Key))
        {
            using Stream stream = _export.Create(role == Role.Ecg ? ".qrs" : $".{role.Name()}");
            WfdbAnnotations.Write(stream, beats, _export.Survey.Roles.Channels[role], FrameRateHz * MostPerFrame);
        }
    }

    /// <summary>A signal's scale, and what its header line must say of the counts written so far.</summary>
    private sealed record WrittenSignal(FileChannel Channel, Quantisation Scale, int PerFrame)
    {
        public int? FirstCount { get; private set; }

        public short Checksum { get; private set; }

        public double LargestError { get; private set; }

        /// <returns>The count to write.</returns>
        public int Add(double value, int missing)
        {
            int count = double.IsNaN(value) ? missing : (int)Scale.ToCount(value);
            FirstCount ??= count;
            Checksum = unchecked((short)(Checksum + count));
            LargestError = double.MaxNumber(LargestError, Math.Abs(Scale.ToUnits(count) - value));
            return count;
        }
    }
}

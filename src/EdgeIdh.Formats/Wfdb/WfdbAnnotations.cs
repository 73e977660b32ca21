using System.Globalization;
using System.Text;
using EdgeIdh.Formats.Export;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>
/// Beats in the MIT format of PhysioNet's annot(5): 16-bit words, each a code in six bits and the ticks
/// since the last in ten.
/// </summary>
internal static class WfdbAnnotations
{
    private const int MostTicks = 1023;
    private const int HighestChannel = 255;

    private enum Code
    {
        End = 0,
        Normal = 1,
        Unclassifiable = 13,
        Comment = 22,
        Skip = 59,
        Channel = 62,
        Text = 63,
    }

    /// <summary>A good beat is N, as WFDB's own detectors mark every beat; a doubtful one is Q.</summary>
    public static void Write(Stream stream, IEnumerable<BeatMark> beats, int channel, double tickRateHz)
    {
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);

        // Without this note, times would be in frames.
        WriteComment(writer, string.Create(CultureInfo.InvariantCulture, $"## time resolution: {tickRateHz}"));

        long lastTick = 0;
        foreach ((int i, BeatMark beat) in beats.Index())
        {
            long ticks = Math.Max(0, (long)Math.Round(beat.TimeS * tickRateHz) - lastTick);
            lastTick += ticks;
            while (ticks > MostTicks)
            {
                // A long interval follows in 32 bits, high half first.
                int skipped = (int)Math.Min(ticks, int.MaxValue);
                WriteWord(writer, Code.Skip, 0);
                writer.Write((ushort)(skipped >> 16));
                writer.Write((ushort)skipped);
                ticks -= skipped;
            }

            WriteWord(writer, beat.IsGood ? Code.Normal : Code.Unclassifiable, (int)ticks);
            if (i == 0 && channel is > 0 and <= HighestChannel)
                WriteWord(writer, Code.Channel, channel);
        }

        WriteWord(writer, Code.End, 0);
    }

    private static void WriteComment(BinaryWriter writer, string text)
    {
        WriteWord(writer, Code.Comment, 0);
        WriteWord(writer, Code.Text, text.Length);
        writer.Write(Encoding.ASCII.GetBytes(text));
        if (text.Length % 2 == 1)
            writer.Write((byte)0);
    }

    private static void WriteWord(BinaryWriter writer, Code code, int value) =>
        writer.Write((ushort)(((int)code << 10) | value));
}

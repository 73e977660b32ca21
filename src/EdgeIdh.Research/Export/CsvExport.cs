using System.Globalization;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Reports.Clinical;

namespace EdgeIdh.Research.Export;

/// <summary>A signal table and a cuff file, as <c>analyze</c> reads them, with every digit of each sample.</summary>
internal static class CsvExport
{
    public static void WriteSignals(ExportJob export)
    {
        FileChannel[] channels = [.. export.Survey.Channels.Select(each => each.Channel)];
        if (channels.Length == 0 || export.Survey.IsCuffLog)
            return;

        using var writer = new StreamWriter(export.Create(".csv"), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), bufferSize: 1 << 14) { NewLine = "\n" };
        writer.WriteLine(string.Join(',', channels.Select(channel => CsvWriter.Cell(channel.Unit.Length > 0 ? $"{channel.Name} ({channel.Unit})" : channel.Name)).Prepend("time_s")));
        if (export.Survey.IsRows)
            WriteRows(export, writer);
        else
            WriteSamples(export, writer, channels);
    }

    public static void WriteCuff(ExportJob export)
    {
        CuffFact[] readings = [.. export.Findings.Record.Readings.Where(reading => !reading.IsWithdrawn)];
        if (readings.Length == 0)
            return;

        static Field[] Fields(CuffFact reading) => [new("time_s", reading.TimeS), new("systolic_mmhg", reading.SystolicMmHg), new("diastolic_mmhg", reading.DiastolicMmHg)];
        using var table = new CsvWriter(export.Create(".cuff.csv"), Fields(readings[0]));
        Array.ForEach(readings, reading => table.Write(Fields(reading)));
    }

    private static void WriteRows(ExportJob export, StreamWriter writer)
    {
        using var file = (IRowFile)export.Survey.Open();
        while (file.TryRead(out double[][]? row, out _))
        {
            Write(writer, file.TimeS, ',');
            for (int c = 0; c < row!.Length; c++)
                Write(writer, row[c][0], c + 1 < row.Length ? ',' : '\n');
        }
    }

    private static void WriteSamples(ExportJob export, StreamWriter writer, FileChannel[] channels)
    {
        FileChannel fastest = channels.MaxBy(channel => channel.SamplesPerFrame)!;
        (int perFrame, double rateHz, long row) = (fastest.SamplesPerFrame, fastest.RateHz(export.Survey.FrameRateHz), 0);
        long rows = channels.Max(channel => channel.Samples * perFrame / channel.SamplesPerFrame) ?? long.MaxValue;
        if (channels.Any(channel => channel.SamplesPerFrame != perFrame))
            export.Notes.Add($"The CSV table is at {rateHz:G7} Hz, and a slower channel holds each sample until its next. EDF and WFDB keep each channel's own rate.");

        foreach ((double[][] samples, int frames) in export.Survey.Blocks(null, export.Cancellation))
        {
            for (long i = 0; i < (long)frames * perFrame && row < rows; i++)
            {
                Write(writer, Math.Round(row++ / rateHz, 9), ',');
                for (int c = 0; c < channels.Length; c++)
                    Write(writer, samples[c][i * channels[c].SamplesPerFrame / perFrame], c + 1 < channels.Length ? ',' : '\n');
            }
        }
    }

    private static void Write(StreamWriter writer, double value, char after)
    {
        Span<char> text = stackalloc char[32];
        if (!double.IsNaN(value) && value.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture))
            writer.Write(text[..length]);
        writer.Write(after);
    }
}

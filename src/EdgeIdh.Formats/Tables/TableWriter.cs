using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Export;

namespace EdgeIdh.Formats.Tables;

/// <summary>A signal table and a cuff file, as <c>analyze</c> reads them, with every digit of each sample.</summary>
public static class TableWriter
{
    public static void WriteSignals(ExportJob export)
    {
        FileChannel[] channels = [.. export.Survey.Channels.Select(each => each.Channel)];
        if (channels.Length == 0 || export.Survey.IsCuffLog)
            return;

        using var table = new CsvWriter(export.Create(".csv"), [new("time_s", ""), .. channels.Select(Heading)]);
        if (export.Survey.IsRows)
            WriteRows(export, table);
        else
            WriteSamples(export, table, channels);
    }

    public static void WriteCuff(ExportJob export)
    {
        if (export.Session.Readings.Count == 0)
            return;

        using var table = new CsvWriter(export.Create(".cuff.csv"), Fields(default));
        foreach (CuffReading reading in export.Session.Readings)
            table.Write(Fields(reading));
    }

    private static Field Heading(FileChannel channel) =>
        new(channel.Unit.Length > 0 ? $"{channel.Name} ({channel.Unit})" : channel.Name, "");

    private static Field[] Fields(CuffReading reading) =>
    [
        new("time_s", reading.TimeS),
        new("systolic_mmhg", reading.SystolicMmHg),
        new("diastolic_mmhg", reading.DiastolicMmHg),
    ];

    private static void WriteRows(ExportJob export, CsvWriter table)
    {
        using var file = (IRowFile)export.Survey.Open();
        while (file.TryRead(out double[][]? row, out _))
            table.WriteExactly([file.TimeS, .. row!.Select(channel => channel[0])]);
    }

    private static void WriteSamples(ExportJob export, CsvWriter table, FileChannel[] channels)
    {
        FileChannel fastest = channels.MaxBy(channel => channel.SamplesPerFrame)!;
        int perFrame = fastest.SamplesPerFrame;
        double rateHz = fastest.RateHz(export.Survey.FrameRateHz);
        long rows = channels.Max(channel => channel.Samples * perFrame / channel.SamplesPerFrame) ?? long.MaxValue;
        if (channels.Any(channel => channel.SamplesPerFrame != perFrame))
        {
            export.Notes.Add(
                $"The CSV table is at {rateHz:G7} Hz, and a slower channel holds each sample until its next. "
                + "EDF and WFDB keep each channel's own rate.");
        }

        double[] cells = new double[1 + channels.Length];
        long row = 0;
        foreach ((double[][] samples, int frames) in export.Survey.Blocks(null, export.Cancellation))
        {
            for (long i = 0; i < (long)frames * perFrame && row < rows; i++, row++)
            {
                cells[0] = Math.Round(row / rateHz, 9);
                for (int c = 0; c < channels.Length; c++)
                    cells[1 + c] = samples[c][i * channels[c].SamplesPerFrame / perFrame];
                table.WriteExactly(cells);
            }
        }
    }
}

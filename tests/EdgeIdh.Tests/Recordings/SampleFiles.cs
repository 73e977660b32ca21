using System.Buffers.Binary;
using System.IO.Compression;
using System.Security;
using System.Text;
using EdgeIdh.Formats;
using EdgeIdh.Recordings;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Recordings;

/// <summary>Small files in each format, written from its specification and sharing no code with the readers.</summary>
internal static class SampleFiles
{
    /// <summary>A PPG at 100 Hz and an ABP at 50 Hz in records of 1 s. The count of sample i of record r is 100 r + i - 150.</summary>
    public static byte[] Edf(double[] onsetsS, bool bdf = false)
    {
        (int width, string family) = bdf ? (3, "BDF") : (2, "EDF");
        string Fields(int length, params object[] values) => string.Concat(values.Select(value => $"{value}".PadRight(length)));
        string header = Fields(8, bdf ? "\u00FFBIOSEMI" : "0") + Fields(80, "X X X X", "Startdate 31-MAR-2026 X X X") + Fields(8, "31.03.26", "23.59.58", 1024)
            + Fields(44, $"{family}+D") + Fields(8, onsetsS.Length, 1) + Fields(4, 3)
                + Fields(16, "Pleth", $"{family} Annotations", "ART") + Fields(80, "", "", "")
            + Fields(8, "NU", "", "kPa", -10, -1, 0, 10, 1, 40, -1000, -32768, -1000, 1000, 32767, 1000)
                + Fields(80, "", "", "") + Fields(8, 100, 10, 50) + Fields(32, "", "", "");
        IEnumerable<byte> Counts(int record, int length) =>
            Enumerable.Range(100 * record - 150, length).SelectMany(count => BitConverter.GetBytes(count)[..width]);
        return [.. Encoding.Latin1.GetBytes(header), .. onsetsS.SelectMany((onsetS, r) =>
            Counts(r, 100).Concat(Encoding.ASCII.GetBytes($"+{onsetS}\u0014\u0014".PadRight(10 * width, '\0'))).Concat(Counts(r, 50)))];
    }

    /// <summary>At 500 Hz: counts for <c>i / 4 + 1</c> volts at every tick, and doubles <c>-i</c> at every fourth, which stop one short.</summary>
    public static byte[] Acq(int revision, bool bigEndian, bool compressed, int ticks = 403)
    {
        List<byte> file = [];
        byte[] Ordered(byte[] little) => bigEndian ? [.. Enumerable.Reverse(little)] : little;
        byte[] Block(int length, params (int At, byte[] Bytes)[] fields)
        {
            byte[] block = new byte[length];
            Array.ForEach(fields, field => field.Bytes.CopyTo(block, field.At));
            return block;
        }

        byte[] Short(int value) => Ordered(BitConverter.GetBytes((short)value));
        byte[] Int(int value) => Ordered(BitConverter.GetBytes(value));
        byte[] Real(double value) => Ordered(BitConverter.GetBytes(value));
        bool late = revision >= 61;
        int slow = ticks / 4;
        file.AddRange(Block(2400, (2, Int(revision)), (6, Int(2400)), (10, Short(2)), (16, Real(2)),
            (late ? 972 : 1936, Int(compressed ? 1 : 0)), (2398, Short(revision >= 124 ? 2 : 0))));
        for (int i = 0; revision >= 124 && i < 2; i++)
            file.AddRange(Block(40, (0, Int(40))));
        foreach ((string name, int count, int divider) in new[] { ("Pulse - PPG100C", ticks, 1), ("Débit", slow, 4) })
            file.AddRange(Block(260, (0, Int(260)), (6, (late ? Encoding.UTF8 : Encoding.Latin1).GetBytes(name)),
                (68, "Volts"u8.ToArray()), (88, Int(count)), (92, Real(0.25)), (100, Real(1)), (late ? 152 : 250, Short(divider))));
        file.AddRange([.. Block(12, (0, late ? Int(8) : Short(12))), .. Short(2), .. Short(2), .. Short(8), .. Short(1)]);
        if (!compressed)
            return [.. file, .. Enumerable.Range(0, ticks).SelectMany(i => Short(i).Concat(i % 4 == 0 && i / 4 < slow ? Real(-i / 4) : []))];

        file.AddRange([.. new byte[30], .. Int(2 * ticks), .. "a journal"u8]);
        foreach (byte[] samples in (byte[][])[[.. Enumerable.Range(0, ticks)
            .SelectMany(i => BitConverter.GetBytes((short)i))],
            [.. Enumerable.Range(0, slow).SelectMany(i => BitConverter.GetBytes((double)-i))]])
        {
            byte[] packed = Packed(samples, stream => new ZLibStream(stream, CompressionLevel.Optimal));
            file.AddRange([.. new byte[44], .. Int(1), .. Int(1), .. Int(samples.Length), .. Int(packed.Length), .. "nV"u8, .. packed]);
        }

        return [.. file];
    }

    /// <summary>A WFDB signal file. Format 8 takes the counts as steps.</summary>
    public static byte[] Wfdb(int format, int[] counts)
    {
        static byte[] Low(int value, int bytes) => BitConverter.GetBytes(value)[..bytes];
        byte[] Pack(int[] c) => (format, c.Length) switch
        {
            (8, _) => Low(c[0], 1),
            (16 or 24 or 32, _) => Low(c[0], format / 8),
            (61, _) => Low(BinaryPrimitives.ReverseEndianness((short)c[0]), 2),
            (80 or 160, _) => Low(c[0] + (format == 80 ? 128 : 32768), format / 80),
            (212, 1) => Low(c[0] & 0xFFF, 2),
            (212, _) => [(byte)c[0], (byte)((c[0] >> 8 & 15) | (c[1] >> 8 << 4)), (byte)c[1]],
            (310, _) => Low(((c[0] & 1023) << 1) | ((c.ElementAtOrDefault(2) & 31) << 11)
                | ((c.ElementAtOrDefault(1) & 1023) << 17) | (c.ElementAtOrDefault(2) >> 5 << 27), c.Length == 1 ? 2 : 4),
            _ => Low(c.Select((count, i) => (count & 1023) << (10 * i)).Sum(), c.Length + 1),
        };
        return [.. counts.Chunk(format == 212 ? 2 : format > 300 ? 3 : 1).SelectMany(Pack)];
    }

    public static byte[] Gzip(byte[] bytes) => Packed(bytes, stream => new GZipStream(stream, CompressionLevel.Optimal));

    /// <summary>Cells are numbers, text, dates with times, or times of day.</summary>
    public static Dictionary<string, byte[]> WorkbookParts(params (string Name, object?[][] Rows)[] sheets)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"",
            Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(object? value, string at) => value switch
        {
            null => "",
            string text => $"<c r=\"{at}\" t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            DateTime moment => $"<c r=\"{at}\" s=\"1\"><v>{moment.ToOADate()}</v></c>",
            TimeOnly time => $"<c r=\"{at}\" s=\"2\"><v>{time.ToTimeSpan().TotalDays}</v></c>",
            _ => $"<c r=\"{at}\"><v>{value}</v></c>",
        };
        string Each(Func<string, int, string> text) => string.Concat(sheets.Select((sheet, i) => text(sheet.Name, i + 1)));
        Dictionary<string, string> parts = new()
        {
            ["xl/workbook.xml"] = $"<workbook {Main} xmlns:r=\"{Links}\">"
                + $"<sheets>{Each((name, n) => $"<sheet name=\"{name}\" sheetId=\"{n}\" r:id=\"r{n}\"/>")}</sheets></workbook>",
            ["xl/_rels/workbook.xml.rels"] = "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                + Each((_, n) => $"<Relationship Id=\"r{n}\" Type=\"{Links}/worksheet\" Target=\"worksheets/sheet{n}.xml\"/>") + "</Relationships>",
            ["xl/styles.xml"] = $"<styleSheet {Main}><cellXfs count=\"3\"><xf numFmtId=\"0\"/>"
                + $"<xf numFmtId=\"22\" applyNumberFormat=\"1\"/><xf numFmtId=\"20\" applyNumberFormat=\"1\"/></cellXfs></styleSheet>",
        };
        foreach ((int i, (_, object?[][] rows)) in sheets.Index())
        {
            string data = string.Concat(rows.Select((row, r) =>
                $"<row r=\"{r + 1}\">{string.Concat(row.Select((value, c) => Cell(value, $"{(char)('A' + c)}{r + 1}")))}</row>"));
            parts[$"xl/worksheets/sheet{i + 1}.xml"] = $"<worksheet {Main}><sheetData>{data}</sheetData></worksheet>";
        }

        return parts.ToDictionary(part => part.Key, part => Encoding.UTF8.GetBytes(part.Value));
    }

    public static byte[] Zip(Dictionary<string, byte[]> parts)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in parts)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2026, 1, 1);
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static Inspection Inspect(string path, InputOptions? options = null) =>
        Inspection.Of(path, options ?? new InputOptions(), TestContext.Current.CancellationToken);

    /// <summary>Every sample of each channel, with NaN for gaps.</summary>
    public static double[][] ReadAll(string path, InputOptions? options = null)
    {
        using ISignalFile file = InputFiles.OpenSignals(path, options ?? new InputOptions());
        List<double>[] all = [.. file.Channels.Select(_ => new List<double>())];
        while (file.TryRead(out double[][]? channels, out int frames))
        {
            foreach ((int c, FileChannel channel) in file.Channels.Index())
                all[c].AddRange(channels?[c].Take(frames * channel.SamplesPerFrame)
                    ?? Enumerable.Repeat(double.NaN, (int)Math.Round((frames + file.GapFraction) * channel.SamplesPerFrame)));
        }

        return [.. all.Select((samples, c) => samples.Take((int)(file.Channels[c].Samples ?? int.MaxValue)).ToArray())];
    }

    private static byte[] Packed(byte[] bytes, Func<Stream, Stream> packer)
    {
        using var packed = new MemoryStream();
        using (Stream stream = packer(packed))
            stream.Write(bytes);
        return packed.ToArray();
    }
}

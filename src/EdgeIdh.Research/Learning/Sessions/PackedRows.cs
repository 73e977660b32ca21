using System.IO.Compression;
using System.Runtime.InteropServices;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>
/// A session's rows, compressed with no loss. A study holds thousands of sessions, and reads few at a time.
/// </summary>
internal sealed class PackedRows
{
    private readonly byte[] _packed;
    private readonly int _count;
    private readonly NamedValues? _firstColumns;

    public PackedRows(Observation[] rows)
    {
        using var packed = new MemoryStream();
        using (var writer = new BinaryWriter(new BufferedStream(new DeflateStream(packed, CompressionLevel.Fastest))))
            Array.ForEach(rows, row => WriteRow(writer, row));

        _packed = packed.ToArray();
        _count = rows.Length;
        _firstColumns = rows.FirstOrDefault().Columns;
    }

    public static void WriteRow(BinaryWriter writer, Observation row)
    {
        CuffFacts facts = row.CuffFacts;
        CuffPast past = facts.Past;
        ReadOnlySpan<double> numbers =
        [
            row.TimeS, row.BeatMmHg, row.CuffTimeS, row.CuffMmHg, row.PreviousCuffMmHg,
            row.FirstCuffMmHg, row.LimitMmHg,
            facts.LatestMmHg, facts.HighestMmHg, facts.LowestMmHg, facts.LimitMmHg,
            past.Sessions, past.Falls, past.FallsUnderUsualLimit,
            past.SwingsMmHg, past.LogSwings, past.LogLows, past.LogLowScatter,
        ];
        writer.Write(MemoryMarshal.AsBytes(row.Columns.Values));
        writer.Write(MemoryMarshal.AsBytes(numbers));
    }

    /// <param name="columns">The row's own, to be filled.</param>
    public static Observation ReadRow(BinaryReader reader, NamedValues columns)
    {
        double Next() => reader.ReadDouble();
        CuffPast NextPast() => new((int)Next(), (int)Next(), (int)Next(), Next(), Next(), Next(), Next());

        reader.ReadExactly(MemoryMarshal.AsBytes(columns.Values));
        return new Observation(TimeS: Next(), columns)
        {
            BeatMmHg = Next(),
            CuffTimeS = Next(),
            CuffMmHg = Next(),
            PreviousCuffMmHg = Next(),
            FirstCuffMmHg = Next(),
            LimitMmHg = Next(),
            CuffFacts = new CuffFacts(Next(), Next(), Next(), Next(), NextPast()),
        };
    }

    public IEnumerable<Observation> Read()
    {
        var unpacked = new DeflateStream(new MemoryStream(_packed), CompressionMode.Decompress);
        using var reader = new BinaryReader(new BufferedStream(unpacked));
        for (int i = 0; i < _count; i++)
            yield return ReadRow(reader, _firstColumns!.Copy());
    }
}

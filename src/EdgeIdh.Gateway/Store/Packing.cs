using System.Globalization;
using System.IO.Compression;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>Compresses a session's features, which are nearly all of the store and are mostly the same names over and over.</summary>
internal static class Packing
{
    private const int RowsPerPack = 500;

    /// <summary>Packs the features up to a number, before which none is missing. Call it in a transaction.</summary>
    /// <returns>How many rows were packed.</returns>
    public static int Pack(Connection db, long sessionId, long toSeq)
    {
        List<(long Seq, RawJson Payload)> rows = db.Query(
            $"select seq, payload from messages where session_id = {sessionId} and type = 'features' and seq <= {toSeq} order by seq", row => (row.Whole(0)!.Value, new RawJson(row.Text(1)!)));
        foreach ((long Seq, RawJson Payload)[] pack in rows.Chunk(RowsPerPack))
            db.Execute($"insert into packed_features (session_id, last_seq, lines) values ({sessionId}, {pack[^1].Seq}, {Compress(pack)})");
        db.Execute($"delete from messages where session_id = {sessionId} and type = 'features' and seq <= {toSeq}");
        db.Execute($"update sessions set packed_seq = {toSeq} where id = {sessionId}");
        return rows.Count;
    }

    /// <summary>Unpacks no more than is asked for.</summary>
    public static IEnumerable<(long Seq, RawJson Payload)> Read(Connection db, long sessionId, long afterSeq) =>
        db.Query($"select lines from packed_features where session_id = {sessionId} and last_seq > {afterSeq} order by last_seq", row => row.Bytes(0))
            .SelectMany(Expand).Where(row => row.Seq > afterSeq);

    private static byte[] Compress((long Seq, RawJson Payload)[] rows)
    {
        using var packed = new MemoryStream();
        using (var lines = new BufferedStream(new BrotliStream(packed, CompressionLevel.Optimal), 1 << 16))
        {
            foreach ((long seq, RawJson payload) in rows)
            {
                lines.Write(System.Text.Encoding.ASCII.GetBytes(string.Create(CultureInfo.InvariantCulture, $"{seq} ")));
                lines.Write(payload.Utf8);
                lines.WriteByte((byte)'\n');
            }
        }

        return packed.ToArray();
    }

    private static List<(long Seq, RawJson Payload)> Expand(byte[] packed)
    {
        using var expanded = new MemoryStream(12 * packed.Length);
        using (var brotli = new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress))
            brotli.CopyTo(expanded);

        ReadOnlySpan<byte> lines = expanded.GetBuffer().AsSpan(0, (int)expanded.Length - 1);
        List<(long, RawJson)> rows = [];
        foreach (Range range in lines.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = lines[range];
            int space = line.IndexOf((byte)' ');
            rows.Add((long.Parse(line[..space], CultureInfo.InvariantCulture), new RawJson(line[(space + 1)..].ToArray())));
        }

        return rows;
    }
}

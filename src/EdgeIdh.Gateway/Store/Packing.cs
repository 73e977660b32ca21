using System.Globalization;
using System.IO.Compression;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Compresses a session's features, which are nearly all of the store and mostly the same names over again.
/// </summary>
internal static class Packing
{
    private const int RowsPerPack = 500;

    /// <summary>Packs the features up to a number, before which none is missing. Call it in a transaction.</summary>
    /// <returns>How many rows were packed.</returns>
    public static int Pack(Connection db, long sessionId, long toSeq)
    {
        // Packs must not overlap, so a row that has since filled a hole in one stays as it is.
        long packedSeq = db.QueryWhole($"select packed_seq from sessions where id = {sessionId}") ?? toSeq;
        Sql wanted = $"session_id = {sessionId} and type = 'features' and seq > {packedSeq} and seq <= {toSeq}";
        List<StoredMessage> rows = MessageTable.Firsts(db, $"{wanted} order by seq");
        foreach (StoredMessage[] pack in rows.Chunk(RowsPerPack))
        {
            db.Execute($"""
                insert into packed_features (session_id, last_seq, lines)
                values ({sessionId}, {pack[^1].Key.Seq}, {Compress(pack)})
                """);
        }

        db.Execute($"delete from messages where {wanted}");
        db.Execute($"update sessions set packed_seq = {toSeq} where id = {sessionId}");
        return rows.Count;
    }

    /// <summary>By number. It unpacks no more than is asked for.</summary>
    public static IEnumerable<StoredMessage> Read(Connection db, long sessionId, long afterSeq)
    {
        Sql wanted = $"session_id = {sessionId} and last_seq > {afterSeq}";
        List<byte[]> packs =
            db.Query($"select lines from packed_features where {wanted} order by last_seq", row => row.Bytes("lines"));
        return packs.SelectMany(Expand).Where(row => row.Key.Seq > afterSeq);
    }

    private static byte[] Compress(StoredMessage[] rows)
    {
        using var packed = new MemoryStream();
        using (var lines = new BufferedStream(new BrotliStream(packed, CompressionLevel.Optimal), 1 << 16))
        {
            foreach (StoredMessage row in rows)
            {
                lines.Write(Encoding.ASCII.GetBytes(string.Create(CultureInfo.InvariantCulture, $"{row.Key.Seq} ")));
                lines.Write(row.Payload.Utf8);
                lines.WriteByte((byte)'\n');
            }
        }

        return packed.ToArray();
    }

    private static List<StoredMessage> Expand(byte[] packed)
    {
        using var expanded = new MemoryStream(12 * packed.Length);
        using (var brotli = new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress))
            brotli.CopyTo(expanded);

        ReadOnlySpan<byte> lines = expanded.GetBuffer().AsSpan(0, (int)expanded.Length - 1);
        List<StoredMessage> rows = [];
        foreach (Range range in lines.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = lines[range];
            int space = line.IndexOf((byte)' ');
            var key = new MessageKey(long.Parse(line[..space], CultureInfo.InvariantCulture));
            rows.Add(new StoredMessage(key, Topic.Features, new RawJson(line[(space + 1)..].ToArray())));
        }

        return rows;
    }
}

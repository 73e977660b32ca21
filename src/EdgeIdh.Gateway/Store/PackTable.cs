namespace EdgeIdh.Gateway.Store;

/// <summary>
/// The table <c>packed_features</c>. A session's packs never overlap. They hold its features up to its
/// <c>packed_seq</c>, but for any row that came later in place of a lost message, which stays loose.
/// </summary>
internal static class PackTable
{
    /// <summary>By number. It unpacks no further than is asked for.</summary>
    public static IEnumerable<PackedRow> Rows(Connection db, long sessionId, long afterSeq) =>
        Unpacked(db, $"session_id = {sessionId} and last_seq > {afterSeq}").Where(row => row.Seq > afterSeq);

    /// <summary>By number: the rows that are still packed as an earlier release packed them.</summary>
    public static IEnumerable<PackedRow[]> OldPacks(Connection db, long sessionId, int limit) =>
        Packs(db, $"{OldOnes(sessionId)} order by last_seq limit {limit}");

    /// <returns>False if there were none.</returns>
    public static bool DeleteOldPacks(Connection db, long sessionId, long toSeq) =>
        db.Execute($"delete from packed_features where {OldOnes(sessionId)} and last_seq <= {toSeq}") > 0;

    public static void Add(Connection db, long sessionId, long lastSeq, byte[] content) => db.Execute($"""
        insert into packed_features (session_id, last_seq, encoding, content)
        values ({sessionId}, {lastSeq}, {(int)PackEncoding.Columns}, {content})
        """);

    private static Sql OldOnes(long sessionId) => $"session_id = {sessionId} and encoding = {(int)PackEncoding.Lines}";

    private static IEnumerable<PackedRow> Unpacked(Connection db, Sql condition) =>
        Packs(db, $"{condition} order by last_seq").SelectMany(rows => rows);

    private static IEnumerable<PackedRow[]> Packs(Connection db, Sql condition)
    {
        List<(PackEncoding Encoding, byte[] Content)> packs = db.Query(
            $"select encoding, content from packed_features where {condition}",
            row => ((PackEncoding)row.Whole("encoding"), row.Bytes("content")));
        return packs.Select(pack =>
            pack.Encoding == PackEncoding.Lines ? LinePack.Unpack(pack.Content) : ColumnPack.Unpack(pack.Content));
    }
}

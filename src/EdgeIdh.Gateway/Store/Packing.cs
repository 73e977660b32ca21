namespace EdgeIdh.Gateway.Store;

/// <summary>A row of features as it came, with the times that SQL reads it by.</summary>
internal sealed record LooseRow(long Seq, long? TimeMs, double? TimeS, byte[] Payload);

/// <summary>
/// One pack on its way into the store. It is made outside any transaction, since that takes a while, and is then kept
/// in a short one, if its rows are still as they were. A kill at any point leaves them either all loose or all packed.
/// </summary>
internal sealed class Packing
{
    /// <summary>Over five hours, so that most sessions are one pack: the longer, the better the predictions.</summary>
    public const int RowsPerPack = 4096;

    // These bound the memory that very long rows can take.
    private const int MostBytes = 16 << 20;
    private const int ReadAtOnce = 256;
    private const int OldPacksAtOnce = 8;

    private readonly long _sessionId;
    private readonly int _count;
    private readonly long _lastSeq;
    private readonly byte[] _content;

    /// <exception cref="InvalidDataException">The rows would not come back as they are.</exception>
    private Packing(long sessionId, List<PackedRow> rows)
    {
        _sessionId = sessionId;
        _count = rows.Count;
        _lastSeq = rows[^1].Seq;
        _content = ColumnPack.Pack(rows);

        // The rows are about to be deleted, so the pack is not taken on trust.
        PackedRow[] back = ColumnPack.Unpack(_content);
        if (back.Length != rows.Count || !rows.Zip(back).All(pair => pair.First.IsSameAs(pair.Second)))
            throw new InvalidDataException("Its pack did not give back the same rows.");
    }

    /// <summary>
    /// The session's <c>packed_seq</c> when its loose rows were read; null if they came from old packs.
    /// </summary>
    private long? AfterSeq { get; init; }

    private string? PlottedLines { get; init; }

    /// <summary>
    /// Makes a session's next pack: of an earlier release's packs while it has any, then of loose rows.
    /// </summary>
    /// <param name="isPlotted">It is young enough for dashboards to read.</param>
    /// <returns>Null if there is nothing left to pack.</returns>
    public static Packing? Next(Connection db, StoredSession session, bool isPlotted)
    {
        List<PackedRow> old = OldRows(db, session.Id);
        if (old.Count > 0)
            return new Packing(session.Id, old);

        // Rows beyond a gap stay loose, where the count for the receipt can find them.
        long afterSeq = PackedSeq(db, session.Id) ?? session.StoredSeq;
        List<LooseRow> loose = LooseRows(db, session.Id, afterSeq, session.StoredSeq);
        if (loose.Count == 0)
            return null;

        return new Packing(session.Id, loose.ConvertAll(row => new PackedRow(row.Seq, () => row.Payload)))
        {
            AfterSeq = afterSeq,
            PlottedLines = isPlotted && !db.IsSqlite ? PlotTable.LinesOf(loose) : null,
        };
    }

    /// <summary>Call it in a transaction.</summary>
    /// <returns>False if the session has gone, another gateway was first, or a late row has come among these.</returns>
    public bool TryKeep(Connection db)
    {
        if (!SessionTable.TryLock(db, _sessionId))
            return false;

        bool isDeleted = AfterSeq is { } afterSeq
            ? TryDeleteLooseRows(db, afterSeq)
            : PackTable.DeleteOldPacks(db, _sessionId, _lastSeq);
        if (!isDeleted)
            return false;

        PackTable.Add(db, _sessionId, _lastSeq, _content);
        if (PlottedLines is not null)
            PlotTable.Add(db, _sessionId, _lastSeq, PlottedLines);
        return true;
    }

    private static long? PackedSeq(Connection db, long sessionId) =>
        db.QueryWhole($"select packed_seq from sessions where id = {sessionId}");

    private static Sql Features(long sessionId, long afterSeq, long toSeq) =>
        $"session_id = {sessionId} and type = 'features' and seq > {afterSeq} and seq <= {toSeq}";

    private static List<PackedRow> OldRows(Connection db, long sessionId)
    {
        List<PackedRow> rows = [];
        long bytes = 0;
        foreach (PackedRow[] pack in PackTable.OldPacks(db, sessionId, OldPacksAtOnce))
        {
            rows.AddRange(pack);
            bytes += pack.Sum(row => row.Payload().Length);
            if (bytes >= MostBytes)
                break;
        }

        return rows;
    }

    private static List<LooseRow> LooseRows(Connection db, long sessionId, long afterSeq, long toSeq)
    {
        static LooseRow Read(Row row) =>
            new(row.Whole("seq"), row.WholeOrNull("time_ms"), row.NumberOrNull("time_s"), row.Json("payload").Utf8);

        List<LooseRow> rows = [];
        List<LooseRow> more;
        do
        {
            Sql wanted = Features(sessionId, rows.LastOrDefault()?.Seq ?? afterSeq, toSeq);
            Sql next = $"{wanted} order by seq limit {ReadAtOnce}";
            more = db.Query($"select seq, time_ms, time_s, payload from loose_messages where {next}", Read);
            rows.AddRange(more);
        }
        while (more.Count == ReadAtOnce && rows.Count < RowsPerPack && rows.Sum(row => row.Payload.Length) < MostBytes);
        return rows;
    }

    private bool TryDeleteLooseRows(Connection db, long afterSeq)
    {
        // A row of features never changes, and only packing takes one away. So if as many are there, they are the same.
        Sql packed = Features(_sessionId, afterSeq, _lastSeq);
        long? count = db.QueryWhole($"select count(*) from loose_messages where {packed}");
        if (count != _count || PackedSeq(db, _sessionId) != afterSeq)
            return false;

        db.Execute($"delete from loose_messages where {packed}");
        db.Execute($"update sessions set packed_seq = {_lastSeq} where id = {_sessionId}");
        return true;
    }
}

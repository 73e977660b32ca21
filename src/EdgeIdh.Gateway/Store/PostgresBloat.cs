namespace EdgeIdh.Gateway.Store;

/// <summary>
/// PostgreSQL reuses the room of deleted rows, but gives it back to the disk only when a table is written anew. That is
/// worth doing after an upgrade or a backlog, and after each day's sessions while the store is young.
/// </summary>
internal static class PostgresBloat
{
    private const long LeastWasteBytes = 128 << 10;
    private const long SampledBytes = 32 << 20;

    // A row's header and its other columns.
    private const int OtherBytesPerRow = 80;

    // Our choice: writing more would hold up a gateway's receipts for more than a few minutes.
    private const long MostRewrittenBytes = 8L << 30;

    private static readonly TimeSpan LongestRewrite = TimeSpan.FromMinutes(30);

    /// <summary>The tables that features pass through, each with the column that is most of it.</summary>
    private static readonly (string Name, string Column)[] Tables =
        [("loose_messages", "payload"), ("packed_features", "content"), ("plotted_features", "lines")];

    /// <returns>False if there is some to remove, and pausing was not allowed.</returns>
    public static bool TryRemove(Connection db, bool mayPause)
    {
        string[] bloated =
            [.. Tables.Where(table => IsBloated(db, table.Name, table.Column)).Select(table => table.Name)];
        if (!mayPause)
            return bloated.Length == 0;

        // Whoever waits for the lock holds up all who come later, and a backup can keep it for long.
        db.Execute($"set lock_timeout = '3s'");
        foreach (string table in bloated)
            db.Execute($"vacuum (full) {Sql.Trusted(table)}", LongestRewrite);
        return true;
    }

    private static bool IsBloated(Connection db, string table, string column)
    {
        long wholeBytes = db.QueryWhole($"select pg_table_size({table}::regclass)")!.Value;

        // Long values are stored apart from their rows, and their sizes are known without reading them.
        long rowBytes = db.QueryWhole($"select pg_relation_size({table}::regclass)")!.Value;
        double share = Math.Min(1, (double)SampledBytes / rowBytes);
        long? sampledBytes = db.QueryWhole($"""
            select sum(pg_column_size({Sql.Trusted(column)}) + {OtherBytesPerRow})::bigint
            from {Sql.Trusted(table)} tablesample system ({100 * share}::real)
            """);
        double usedBytes = (sampledBytes ?? 0) / share;
        return wholeBytes - usedBytes > usedBytes / 2 + LeastWasteBytes && usedBytes < MostRewrittenBytes;
    }
}

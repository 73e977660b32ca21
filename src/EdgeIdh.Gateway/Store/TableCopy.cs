namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Copies every row between a PostgreSQL store and a SQLite one of the same version. The migrations give both the same
/// tables, so one form of backup serves both, and it needs none of PostgreSQL's own programs.
/// </summary>
internal static class TableCopy
{
    /// <summary>As of one moment, while gateways go on writing. The target must have no tables.</summary>
    public static int ToSqlite(Connection postgres, Connection sqlite) => postgres.InTransaction(from =>
    {
        from.Execute($"set transaction isolation level repeatable read, read only");
        return sqlite.InTransaction(to =>
        {
            Migrations.Apply(to, "the backup");
            return TablesOf(to).Sum(table => Copy(table, from, to));
        });
    });

    /// <summary>All of it is kept, or none. The target must have no tables.</summary>
    public static int ToPostgres(Connection sqlite, Connection postgres)
    {
        sqlite.InTransaction(db => Migrations.Apply(db, "the backup"));
        return postgres.InTransaction(to =>
        {
            Migrations.Apply(to, "the database");
            List<Table> tables = TablesOf(sqlite);
            int rows = tables.Sum(table => Copy(table, sqlite, to));
            foreach (Table table in tables.Where(table => table.NumberedColumn is not null))
                ContinueNumbers(table, to);
            return rows;
        });
    }

    /// <summary>In an order that their foreign keys allow.</summary>
    private static List<Table> TablesOf(Connection sqlite)
    {
        List<(string Name, bool IsNumbered)> tables = sqlite.Query(
            $"""
            select name, sql like '%autoincrement%' as numbered from sqlite_master
            where type = 'table' and name not like 'sqlite%' and name <> 'migrations'
            order by exists (select 1 from pragma_foreign_key_list(name)), rowid
            """,
            row => (row.Text("name"), row.Flag("numbered")));

        Table Describe((string Name, bool IsNumbered) table)
        {
            List<(string Name, bool IsKey)> columns = sqlite.Query(
                $"select name, pk from pragma_table_info({table.Name})", row => (row.Text("name"), row.Flag("pk")));
            string? numbered = table.IsNumbered ? columns.Find(column => column.IsKey).Name : null;
            return new Table(table.Name, columns.ConvertAll(column => column.Name), numbered);
        }

        return tables.ConvertAll(Describe);
    }

    private static int Copy(Table table, Connection from, Connection to)
    {
        Sql name = Quoted(table.Name);
        Sql columns = Joined(table.Columns.Select(Quoted));

        bool Insert(Row row)
        {
            Sql values = Joined(table.Columns.Select(column => (Sql)$"{row.Value(column)}"));
            return to.Execute($"insert into {name} ({columns}) values ({values}) on conflict do nothing") > 0;
        }

        return from.Query($"select {columns} from {name}", Insert).Count;
    }

    private static void ContinueNumbers(Table table, Connection postgres) => postgres.Execute($"""
        select setval(pg_get_serial_sequence({table.Name}, {table.NumberedColumn}),
            max({Quoted(table.NumberedColumn!)}))
        from {Quoted(table.Name)}
        """);

    /// <summary>A backup's names come from a file, so they are not taken on trust.</summary>
    private static Sql Quoted(string name) =>
        Sql.Trusted($"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");

    private static Sql Joined(IEnumerable<Sql> parts)
    {
        Sql list = Sql.Trusted("");
        foreach ((int index, Sql part) in parts.Index())
        {
            list.AppendLiteral(index == 0 ? "" : ", ");
            list.AppendFormatted(part);
        }

        return list;
    }

    /// <param name="NumberedColumn">Its key, if the database numbers its rows.</param>
    private sealed record Table(string Name, List<string> Columns, string? NumberedColumn);
}

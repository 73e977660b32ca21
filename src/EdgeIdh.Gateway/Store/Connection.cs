using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// An open connection, for one thread. Its statements are in the SQL that SQLite and PostgreSQL share.
/// </summary>
internal sealed class Connection(DbConnection connection) : IDisposable
{
    private readonly Dictionary<string, DbCommand> _commands = [];
    private DbTransaction? _transaction;

    public bool IsSqlite => connection is SqliteConnection;

    /// <returns>How many rows it changed.</returns>
    public int Execute(Sql sql) => Command(sql).ExecuteNonQuery();

    /// <summary>For a statement that may take longer than the usual half a minute.</summary>
    public int Execute(Sql sql, TimeSpan limit)
    {
        DbCommand command = Command(sql);
        command.CommandTimeout = (int)limit.TotalSeconds;
        return command.ExecuteNonQuery();
    }

    public List<T> Query<T>(Sql sql, Func<Row, T> read)
    {
        using DbDataReader reader = Command(sql).ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
            rows.Add(read(new Row(reader)));
        return rows;
    }

    public bool HasRows(Sql sql) => Command(sql).ExecuteScalar() is not null;

    /// <summary>For a query of one whole number.</summary>
    /// <returns>Null if it gives no row, or null.</returns>
    public long? QueryWhole(Sql sql) => Command(sql).ExecuteScalar() as long?;

    /// <summary>Fails if the database does not answer.</summary>
    public void Ping() => Execute($"select 1");

    /// <summary>Returns once the work would outlast a power cut. If it throws, none of it is kept.</summary>
    public T InTransaction<T>(Func<Connection, T> work)
    {
        using DbTransaction transaction = connection.BeginTransaction();
        _transaction = transaction;
        T result = work(this);
        transaction.Commit();
        _transaction = null;
        return result;
    }

    public void Dispose()
    {
        foreach (DbCommand command in _commands.Values)
            command.Dispose();
        connection.Dispose();
    }

    private DbCommand Command(Sql sql)
    {
        string text = sql.ToString();
        if (!_commands.TryGetValue(text, out DbCommand? command))
        {
            command = connection.CreateCommand();
            command.CommandText = sql.Numbered();
            _commands[text] = command;
        }

        command.Transaction = _transaction;
        command.Parameters.Clear();
        foreach (object? value in sql.Values)
        {
            // Npgsql binds $1 by position, and SQLite by name.
            DbParameter parameter = command.CreateParameter();
            parameter.ParameterName = IsSqlite ? $"${command.Parameters.Count + 1}" : "";
            parameter.Value = value ?? DBNull.Value;
            command.Parameters.Add(parameter);
        }

        return command;
    }
}

using System.Data.Common;
using EdgeIdh.Contracts.Commands;
using Microsoft.Data.Sqlite;

namespace EdgeIdh.Gateway.Store;

/// <summary>An open connection, for one thread. Its statements are in the SQL that SQLite and PostgreSQL share.</summary>
internal sealed class Connection(DbConnection connection) : IDisposable
{
    private readonly Dictionary<string, DbCommand> _commands = [];
    private DbTransaction? _transaction;

    public bool IsSqlite => connection is SqliteConnection;

    /// <returns>How many rows it changed.</returns>
    public int Execute(Sql sql) => Command(sql).ExecuteNonQuery();

    public List<T> Query<T>(Sql sql, Func<Row, T> read)
    {
        using DbDataReader reader = Command(sql).ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
            rows.Add(read(new Row(reader)));
        return rows;
    }

    /// <summary>Returns once the work would outlast a power cut. If it throws, none of it is kept.</summary>
    public T InTransaction<T>(Func<Connection, T> work)
    {
        using DbTransaction transaction = _transaction = connection.BeginTransaction();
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
            _commands[text] = command = connection.CreateCommand();
            command.CommandText = sql.Numbered();
        }

        command.Transaction = _transaction;
        command.Parameters.Clear();
        foreach (object? value in sql.Values)
        {
            DbParameter parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = (IsSqlite ? $"${command.Parameters.Count + 1}" : "", value ?? DBNull.Value);
            command.Parameters.Add(parameter);
        }

        return command;
    }
}

/// <summary>A row's columns by position, each null if the cell is.</summary>
internal readonly struct Row(DbDataReader reader)
{
    public string? Text(int column) => reader.IsDBNull(column) ? null : reader.GetString(column);

    public long? Whole(int column) => reader.IsDBNull(column) ? null : reader.GetInt64(column);

    public double? Number(int column) => reader.IsDBNull(column) ? null : reader.GetDouble(column);

    public DateTimeOffset? Time(int column) => Whole(column) is { } unixMs ? DateTimeOffset.FromUnixTimeMilliseconds(unixMs) : null;

    public byte[] Bytes(int column) => (byte[])reader.GetValue(column);
}

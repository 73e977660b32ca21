using System.Data;
using System.Data.Common;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// A row's columns by name. Times, spans and flags are whole numbers, as <see cref="Sql"/> stores them.
/// </summary>
internal readonly struct Row(DbDataReader reader)
{
    public string Text(string column) => reader.GetString(column);

    public string? TextOrNull(string column) => reader.IsDBNull(column) ? null : Text(column);

    public long Whole(string column) => reader.GetInt64(column);

    public long? WholeOrNull(string column) => reader.IsDBNull(column) ? null : Whole(column);

    public double Number(string column) => reader.GetDouble(column);

    public double? NumberOrNull(string column) => reader.IsDBNull(column) ? null : Number(column);

    public DateTimeOffset Time(string column) => DateTimeOffset.FromUnixTimeMilliseconds(Whole(column));

    public DateTimeOffset? TimeOrNull(string column) => reader.IsDBNull(column) ? null : Time(column);

    public bool Flag(string column) => Whole(column) != 0;

    public byte[] Bytes(string column) => (byte[])reader.GetValue(column);

    /// <summary>Of whatever type it has.</summary>
    public object? Value(string column) => reader.IsDBNull(column) ? null : reader.GetValue(column);

    public RawJson Json(string column) => new(Text(column));

    /// <summary>From the columns <c>unit</c> and <c>chair</c>.</summary>
    public ChairId Chair() => new(Text("unit"), Text("chair"));
}

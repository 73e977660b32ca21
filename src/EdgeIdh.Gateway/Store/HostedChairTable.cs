using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Store;

/// <param name="IsHosted">False once a board has taken the chair over.</param>
internal sealed record HostedChairNote(ChairId Id, bool IsHosted) : INote
{
    public void Store(Connection db) => HostedChairTable.Put(db, this);
}

/// <summary>The table <c>hosted_chairs</c>.</summary>
internal static class HostedChairTable
{
    /// <param name="units">Empty for all.</param>
    public static List<HostedChairNote> OfUnits(Connection db, IReadOnlyList<string> units) => db.Query(
        $"select unit, chair, hosted from hosted_chairs where true {Sql.AndUnitIn(units)}",
        row => new HostedChairNote(row.Chair(), row.Whole("hosted") == 1));

    public static int Put(Connection db, HostedChairNote note) => db.Execute($"""
        insert into hosted_chairs (unit, chair, hosted) values ({note.Id.Unit}, {note.Id.Chair}, {(note.IsHosted ? 1L : 0L)})
        on conflict (unit, chair) do update set hosted = excluded.hosted
        """);

    public static int Delete(Connection db, ChairId id) =>
        db.Execute($"delete from hosted_chairs where unit = {id.Unit} and chair = {id.Chair}");
}

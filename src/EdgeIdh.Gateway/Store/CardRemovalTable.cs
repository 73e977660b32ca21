using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Store;

/// <summary>A chair has deleted its copy of a recording.</summary>
/// <param name="Time">When the gateway learnt of it.</param>
/// <param name="ChairTime">When it happened, by the chair's clock.</param>
/// <param name="WasOnlyCopy">The gateway neither had the recording nor had erased it.</param>
internal sealed record CardRemoval(string Cause, DateTimeOffset Time, DateTimeOffset ChairTime, bool WasOnlyCopy);

/// <summary>The table <c>card_removals</c>.</summary>
internal static class CardRemovalTable
{
    /// <returns>False if it was on record already.</returns>
    public static bool Add(Connection db, ChairId chair, string session, CardRemoval removal) => 0 < db.Execute($"""
        insert into card_removals (unit, chair, session, cause, time_ms, chair_time_ms, was_only_copy)
        values (
            {chair.Unit}, {chair.Chair}, {session},
            {removal.Cause}, {removal.Time}, {removal.ChairTime}, {removal.WasOnlyCopy})
        on conflict do nothing
        """);

    public static CardRemoval? Find(Connection db, ChairId chair, string session) =>
        db.Query($"select * from card_removals where {SessionTable.Named(chair, session)}", Read).SingleOrDefault();

    /// <returns>The chair of each recording that was lost.</returns>
    public static List<ChairId> LossesSince(Connection db, DateTimeOffset since, IReadOnlyList<string> units) =>
        db.Query(
            $"""
            select unit, chair from card_removals
            where was_only_copy = 1 and time_ms >= {since} {Sql.AndUnitIn(units)}
            """,
            row => row.Chair());

    private static CardRemoval Read(Row row) =>
        new(row.Text("cause"), row.Time("time_ms"), row.Time("chair_time_ms"), row.Flag("was_only_copy"));
}

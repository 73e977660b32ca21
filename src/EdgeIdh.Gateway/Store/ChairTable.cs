using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>A chair's last <c>info</c>.</summary>
/// <param name="Info">Null to forget the chair.</param>
internal sealed record ChairNote(ChairId Id, RawJson? Info) : INote
{
    public void Store(Connection db)
    {
        if (Info is null)
        {
            db.Execute($"delete from chairs where unit = {Id.Unit} and chair = {Id.Chair}");
            return;
        }

        db.Execute($"""
            insert into chairs (unit, chair, info) values ({Id.Unit}, {Id.Chair}, {Info})
            on conflict (unit, chair) do update set info = excluded.info
            """);
    }
}

/// <summary>The table <c>chairs</c>, by which a gateway that restarts misses a chair that has gone.</summary>
internal static class ChairTable
{
    /// <param name="units">Empty for all.</param>
    public static List<(ChairId Chair, RawJson Info)> OfUnits(Connection db, IReadOnlyList<string> units) => db.Query(
        $"select unit, chair, info from chairs where true {Sql.AndUnitIn(units)}", row => (row.Chair(), row.Json("info")));

    /// <summary>Tells the listener of each chair that the store knows.</summary>
    public static void Recall(Connection db, IReadOnlyList<string> units, IStoreListener listener)
    {
        foreach ((ChairId chair, RawJson info) in OfUnits(db, units))
        {
            try
            {
                listener.ChairRemembered(chair, ReceivedMessage.Decode(Topic.Info, info.Utf8));
            }
            catch (BadInputException)
            {
                // It shows once it is heard.
            }
        }
    }
}

using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>What was last known of a chair.</summary>
/// <param name="Info">Its last <c>info</c>, or null to forget the chair.</param>
/// <param name="Devices">All else, as the live side writes it. Null in a row of an earlier version.</param>
internal sealed record ChairNote(ChairId Id, RawJson? Info, RawJson? Devices = null) : INote
{
    /// <summary>Every <c>info</c> in it, since each may name a patient.</summary>
    public IEnumerable<RawJson> Infos()
    {
        if (Info is not null)
            yield return Info;
        if (Devices is null)
            yield break;

        foreach (JsonElement device in Devices.Parse().EnumerateArray())
        {
            if (device.GetProperty("info") is { ValueKind: JsonValueKind.Object } info)
                yield return new RawJson(info.GetRawText());
        }
    }

    public void Store(Connection db)
    {
        if (Info is null)
        {
            db.Execute($"delete from chairs where unit = {Id.Unit} and chair = {Id.Chair}");
            return;
        }

        db.Execute($"""
            insert into chairs (unit, chair, info, devices) values ({Id.Unit}, {Id.Chair}, {Info}, {Devices})
            on conflict (unit, chair) do update set info = excluded.info, devices = excluded.devices
            """);
    }
}

/// <summary>
/// A person has ended a session whose chair could not say so. Its record is open to what the chair still has.
/// </summary>
internal sealed record SessionEndNote(ChairId Chair, string Session, DateTimeOffset Time, string By) : INote
{
    public void Store(Connection db) => db.Execute($"""
        update sessions set ended_ms = {Time}, ended_by = {By}, stale = 1, revision = revision + 1
        where unit = {Chair.Unit} and chair = {Chair.Chair} and session = {Session} and ended_ms is null
        """);
}

/// <summary>The table <c>chairs</c>, by which a gateway that restarts goes on showing a chair that has gone.</summary>
internal static class ChairTable
{
    /// <param name="units">Empty for all.</param>
    public static List<ChairNote> OfUnits(Connection db, IReadOnlyList<string> units) => db.Query(
        $"select unit, chair, info, devices from chairs where true {Sql.AndUnitIn(units)}",
        row => new ChairNote(
            row.Chair(), row.Json("info"), row.TextOrNull("devices") is { } json ? new RawJson(json) : null));
}

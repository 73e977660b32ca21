using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>What is kept of a session that was deleted for good.</summary>
/// <param name="By">Null if it passed its retention.</param>
internal sealed record Deletion(DateTimeOffset Time, string? By);

/// <summary>The tables <c>erasures</c> and <c>erased_sessions</c>.</summary>
internal static class ErasureTable
{
    public static List<ErasureRecord> All(Connection db) => db.Query(
        $"select record from erasures",
        row => JsonSerializer.Deserialize(row.Text("record"), FileJson.Default.ErasureRecord)!);

    public static long Count(Connection db) => db.QueryWhole($"select count(*) from erasures")!.Value;

    /// <returns>False if the store has had it.</returns>
    public static bool Add(Connection db, ErasureRecord erasure)
    {
        string json = JsonSerializer.Serialize(erasure, FileJson.Default.ErasureRecord);
        Sql insert = $"insert into erasures (id, record) values ({erasure.Id}, {json}) on conflict do nothing";
        return db.Execute(insert) > 0;
    }

    public static Deletion? DeletionOf(Connection db, ChairId chair, string session) => db.Query(
        $"select erased_ms, by_whom from erased_sessions where {SessionTable.Named(chair, session)}",
        row => new Deletion(row.Time("erased_ms"), row.TextOrNull("by_whom"))).SingleOrDefault();

    /// <summary>Deletes a session for good, also one that the store does not have, so that it can never come.</summary>
    public static void Bar(Connection db, ChairId chair, string session, Deletion deletion)
    {
        if (SessionTable.FindAndLock(db, chair, session) is { } stored)
            SessionTable.DeleteForGood(db, stored.Id, deletion.By, deletion.Time);
        db.Execute($"""
            insert into erased_sessions (unit, chair, session, last_seq, erased_ms, by_whom)
            values ({chair.Unit}, {chair.Chair}, {session}, 0, {deletion.Time}, {deletion.By}) on conflict do nothing
            """);
    }

    /// <summary>Every code that the store has of a unit, wherever it stands.</summary>
    public static List<string> CodesIn(Connection db, string unit) => db.Query(
        $"""
        select patient_code from (
            select given.patient_code from session_patients as given
                join sessions on sessions.id = given.session_id where sessions.unit = {unit}
            union select patient_code from sessions where unit = {unit}
            union select patient_code from imported_sessions where unit = {unit}
            union select patient_code from patient_settings where unit = {unit}) as codes
        where patient_code is not null
        """,
        row => row.Text("patient_code"));
}

using System.Globalization;
using System.Text.Json;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// The table <c>plotted_features</c>. SQL cannot read a pack, so on PostgreSQL the members that the Grafana dashboard
/// plots are kept beside it for a time, and the view <c>messages</c> shows them as rows of features.
/// </summary>
internal static class PlotTable
{
    // JSON never has this character.
    private const char Separator = '\u001F';

    /// <summary>Those of this release's dashboard, and of every earlier one.</summary>
    private static readonly string[] Members =
        ["heart_rate_bpm", "sbp_estimate_mmhg", "limit_mmhg", "cuff_risk", "risk"];

    public static string LinesOf(IEnumerable<LooseRow> rows) => string.Join('\n', rows.Select(LineOf));

    public static void Add(Connection db, long sessionId, long lastSeq, string lines) => db.Execute(
        $"insert into plotted_features (session_id, last_seq, lines) values ({sessionId}, {lastSeq}, {lines})");

    /// <param name="before">By the <see cref="StoreClock"/>.</param>
    public static int DeleteOlder(Connection db, DateTimeOffset before, IReadOnlyList<string> units) => db.Execute($"""
        delete from plotted_features where exists (
            select 1 from sessions where id = session_id and {SessionTable.HeardBefore(before)} {Sql.AndUnitIn(units)})
        """);

    private static string LineOf(LooseRow row)
    {
        using JsonDocument payload = JsonDocument.Parse(row.Payload);
        List<string> members = [];
        foreach (string name in Members)
        {
            if (payload.RootElement.TryGetProperty(name, out JsonElement value))
                members.Add($"\"{name}\":{value.GetRawText()}");
        }

        return string.Create(
            CultureInfo.InvariantCulture,
            $"{row.Seq}{Separator}{row.TimeMs}{Separator}{row.TimeS}{Separator}{{{string.Join(',', members)}}}");
    }
}

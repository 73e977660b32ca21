using System.Globalization;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Access;

/// <summary>A line of the action log.</summary>
/// <param name="By">Null if nobody was signed in.</param>
/// <param name="Address">Null for a change of accounts, which is made at the gateway itself.</param>
internal sealed record ActionEntry(long Id, DateTimeOffset Time, string? By, string? Address, string Action, string Outcome) : INote
{
    public const string Done = "done";

    public void Store(Connection db) => db.Execute($"insert into action_log (time_ms, by_whom, address, action, outcome) values ({Time}, {By}, {Address}, {Action}, {Outcome})");
}

/// <summary>Who did what, in the store and in the service's log. It names no patient, since nothing can be erased from it.</summary>
internal sealed partial class ActionLog(StoreQueue queue, Database database, TimeProvider time, ILogger<ActionLog> logger)
{
    private static readonly object DetailKey = new();

    /// <summary>Adds a word to this request's line, such as a command's type.</summary>
    public static void Detail(HttpContext context, string? detail) => context.Items[DetailKey] = detail;

    public void Add(HttpContext context, string? by, string action, string outcome)
    {
        if (context.Items[DetailKey] is string detail)
            action = $"{action} ({LogText.Printable(detail)})";
        queue.Add(new ActionEntry(0, time.GetUtcNow(), by, context.Connection.RemoteIpAddress?.ToString(), action, outcome));
        LogAction(by ?? "Somebody", context.Connection.RemoteIpAddress, action, outcome);
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<ActionEntry>> ReadAsync(long? after, int limit, CancellationToken cancellation)
    {
        List<ActionEntry> rows = await database.ReadAsync(
            db => db.Query(
                $"select id, time_ms, by_whom, address, action, outcome from action_log where id < {after ?? long.MaxValue} order by id desc limit {limit + 1}",
                row => new ActionEntry(row.Whole(0)!.Value, row.Time(1)!.Value, row.Text(2), row.Text(3), row.Text(4)!, row.Text(5)!)),
            cancellation);
        return new Page<ActionEntry>([.. rows.Take(limit)], rows.Count > limit ? rows[limit - 1].Id.ToString(CultureInfo.InvariantCulture) : null);
    }

    [LoggerMessage(LogLevel.Information, "{By} at {Address}: {Action}: {Outcome}.")]
    private partial void LogAction(string by, System.Net.IPAddress? address, string action, string outcome);
}

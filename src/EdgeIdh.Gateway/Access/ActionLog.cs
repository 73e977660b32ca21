using System.Net;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Access;

/// <summary>
/// Who did what, in the store and in the service's log. It names no patient, as nothing can be erased from it.
/// </summary>
internal sealed partial class ActionLog(
    StoreQueue queue, Database database, TimeProvider time, ILogger<ActionLog> logger)
{
    private static readonly object DetailKey = new();

    /// <summary>Adds a word to this request's line, such as a command's type.</summary>
    public static void Detail(HttpContext context, string? detail) => context.Items[DetailKey] = detail;

    public void Add(HttpContext context, string? by, string action, string outcome)
    {
        if (context.Items[DetailKey] is string detail)
            action = $"{action} ({LogText.Printable(detail)})";

        IPAddress? address = context.Connection.RemoteIpAddress;
        queue.Add(new ActionEntry(Id: 0, time.GetUtcNow(), by, address?.ToString(), action, outcome));
        LogAction(by ?? "Somebody", address, action, outcome);
    }

    /// <summary>Newest first.</summary>
    public Task<Page<ActionEntry>> ReadAsync(long? after, int limit, CancellationToken cancellation) =>
        database.ReadAsync(db => ActionLogTable.Page(db, after, limit), cancellation);

    [LoggerMessage(LogLevel.Information, "{By} at {Address}: {Action}: {Outcome}.")]
    private partial void LogAction(string by, IPAddress? address, string action, string outcome);
}

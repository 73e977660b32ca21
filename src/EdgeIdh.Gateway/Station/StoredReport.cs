using System.Globalization;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Http;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports;
using Microsoft.AspNetCore.Http;

namespace EdgeIdh.Gateway.Station;

/// <summary>A session's report, made from what the store holds of it.</summary>
internal static class StoredReport
{
    private const int PageSize = 1000;

    private static readonly string Policy =
        $"default-src 'none'; script-src {Hash(SessionReport.Page.Script)}; style-src {Hash(SessionReport.Page.Style)}; img-src data:; base-uri 'none'; frame-ancestors 'none'";

    internal static async Task<IResult> ServeAsync(HttpResponse response, History history, string unit, string chair, string session, CancellationToken cancellation)
    {
        SessionView view = await HistoryRoutes.SessionAsync(history, unit, chair, session, cancellation);
        var report = new SessionReport();
        var events = new Queue<JsonElement>(await PayloadsAsync(history, view, Topic.Events, cancellation).ToListAsync(cancellation));
        await foreach (JsonElement row in PayloadsAsync(history, view, Topic.Features, cancellation))
        {
            while (events.TryPeek(out JsonElement next) && Seq(next) < Seq(row))
                report.AddPayload(events.Dequeue());
            report.AddPayload(row);
        }

        foreach (JsonElement last in events)
            report.AddPayload(last);

        // The time in which the station could not see the chair belongs to the record too.
        Page<AlarmEntry> log = await history.AlarmsAsync(new Filter(unit, chair, session), after: null, limit: 10 * PageSize, cancellation);
        foreach (AlarmEntry own in log.Items.Where(entry => Names.Find<Alarm>(entry.Alarm ?? "")?.Definition().Origin == AlarmOrigin.Gateway).Reverse())
            report.AddEvent([new("type", "alarm"), new("time_s", own.TimeS ?? view.DurationS), new("alarm", own.Alarm), new("priority", own.Priority), new("state", own.State), new("reason", own.Reason), new Field("by", own.By)]);

        using var page = new MemoryStream();
        report.Write(page, new ReportHeading(session, view.SourceKind, view.DurationS)
        {
            Unit = unit,
            Chair = chair,
            PatientCode = view.PatientCode,
            Started = view.Started,
            Notes = view.Ended is null ? ["The session has not ended, or its end has not reached the gateway. This is what is stored so far."]
                : view.Complete ? [] : ["Part of this session has not reached the gateway. The chair's own recording may hold it."],
        });
        response.Headers.ContentSecurityPolicy = Policy;
        return TypedResults.Bytes(page.ToArray(), "text/html; charset=utf-8");
    }

    private static async IAsyncEnumerable<JsonElement> PayloadsAsync(History history, SessionView view, Topic topic, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (string? after = "0"; after is not null;)
        {
            Page<RawJson>? page = await history.MessagesAsync(new ChairId(view.Unit, view.Chair), view.Session, topic, long.Parse(after, CultureInfo.InvariantCulture), PageSize, cancellation);
            foreach (RawJson payload in page?.Items ?? [])
                yield return payload.Parse();
            after = page?.Next;
        }
    }

    private static double Seq(JsonElement payload) => payload.GetProperty("seq").GetDouble();

    private static string Hash(string source) => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(source)))}'";
}

using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports;
using Microsoft.AspNetCore.Http;

namespace EdgeIdh.Gateway.Station;

/// <summary>A session's report, made from what the store holds of it.</summary>
internal static class StoredReport
{
    private static readonly string Policy =
        $"default-src 'none'; script-src {Hash(SessionReport.Page.Script)}; style-src {Hash(SessionReport.Page.Style)}; "
        + "img-src data:; base-uri 'none'; frame-ancestors 'none'";

    internal static async Task<IResult> ServeAsync(
        HttpResponse response,
        GatewaySettings settings,
        Database database,
        string unit,
        string chair,
        string session,
        CancellationToken cancellation)
    {
        var id = new ChairId(unit, chair);
        var files = new ChairFiles(settings.DataPath, id);
        byte[] page = await database.ReadAsync(db => Write(db, SessionTable.Get(db, id, session), files), cancellation);
        response.Headers.ContentSecurityPolicy = Policy;
        return TypedResults.Bytes(page, "text/html; charset=utf-8");
    }

    private static byte[] Write(Connection db, StoredSession session, ChairFiles files)
    {
        var report = new SessionReport();
        SessionStory.Tell(db, session, MessageTable.All(db, session.Id), report);

        var heading = new ReportHeading(session.Session, session.SourceKind, session.DurationS)
        {
            Unit = session.Chair.Unit,
            Chair = session.Chair.Chair,
            ChairName = NameOf(db, session.Chair),
            PatientCode = session.PatientCode,
            Started = session.Started,
            RecordingLink = files.FindRecording(session.Session) is null ? null : "recording",
            Notes = [.. Notes(session)],
        };
        using var page = new MemoryStream();
        report.Write(page, heading);
        return page.ToArray();
    }

    private static string? NameOf(Connection db, ChairId chair) => ChairTable.OfUnits(db, [chair.Unit])
        .Where(each => each.Id == chair)
        .Select(each => (ChairMessage.Read(Topic.Info, each.Info!.Parse()) as InfoMessage)?.Name)
        .FirstOrDefault();

    private static IEnumerable<string> Notes(StoredSession session)
    {
        if (session.Ended is null)
            yield return "The session has not ended, or its end has not reached the gateway. This is what is stored so far.";
        else if (!session.IsDelivered || session.Lost > 0)
            yield return "Part of this session has not reached the gateway. The chair's own recording may hold it.";
        if (session.Conflicts > 0)
            yield return "The chair lost its place in this session, and told part of it twice. Both accounts are shown.";
    }

    private static string Hash(string source) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(source)))}'";
}

using System.Text;
using EdgeIdh.Gateway.Http;
using EdgeIdh.Reports;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace EdgeIdh.Gateway.Station;

/// <summary>The nurses' station, whose files are all in the executable, and each session's report.</summary>
internal static class StationModule
{
    private const string Folder = "station/", Theme = "shared/theme.css";

    public static void Map(WebApplication app)
    {
        Dictionary<string, string> files = OwnFiles().Concat(WebPage.SharedFiles()).ToDictionary();
        string[] styles = [Theme, .. files.Keys.Where(path => path.StartsWith("styles/", StringComparison.Ordinal)).Order(StringComparer.Ordinal)];
        foreach (string path in files.Keys.Except(styles))
            Serve(app, path, files[path]);

        // One sheet, so that the sign-in page needs only one to be open to all.
        Serve(app, "station.css", string.Join('\n', styles.Select(path => files[path])));
        app.MapGet(Api.Session + "/report.html", StoredReport.ServeAsync)
            .WithSummary("The session's report, as one self-contained page.").Produces<string>(contentType: "text/html");
    }

    private static void Serve(WebApplication app, string path, string text)
    {
        IResult file = TypedResults.Bytes(Encoding.UTF8.GetBytes(text), Path.GetExtension(path) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".svg" => "image/svg+xml",
            var other => throw new InvalidOperationException($"The station has no media type for {other}."),
        });
        app.MapGet(path == "index.html" ? "/" : $"/{path}", file.ExecuteAsync).ExcludeFromDescription();
    }

    private static IEnumerable<(string Path, string Text)> OwnFiles()
    {
        foreach (string name in typeof(StationModule).Assembly.GetManifestResourceNames().Where(name => name.StartsWith(Folder, StringComparison.Ordinal)))
        {
            using var reader = new StreamReader(typeof(StationModule).Assembly.GetManifestResourceStream(name)!);
            yield return (name[Folder.Length..], reader.ReadToEnd());
        }
    }
}

using System.Reflection;
using System.Text;
using EdgeIdh.Gateway.Http;
using EdgeIdh.Reports;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace EdgeIdh.Gateway.Station;

/// <summary>The nurses' station, whose files are all in the executable, and each session's report.</summary>
internal static class StationRoutes
{
    private const string Folder = "station/";
    private const string Theme = "shared/theme.css";

    public static void Map(WebApplication app)
    {
        Dictionary<string, string> files = OwnFiles().Concat(WebPage.SharedFiles()).ToDictionary();
        IEnumerable<string> ownStyles = files.Keys.Where(path => path.StartsWith("styles/", StringComparison.Ordinal));
        string[] styles = [Theme, .. ownStyles.Order(StringComparer.Ordinal)];
        foreach (string path in files.Keys.Except(styles))
            Serve(app, path, files[path]);

        Serve(app, "station.css", string.Join('\n', styles.Select(path => files[path])));
        app.MapGet(Api.Session + "/report.html", StoredReport.ServeAsync)
            .WithSummary("The session's report, as one self-contained page.")
            .Produces<string>(contentType: "text/html");
    }

    private static void Serve(WebApplication app, string path, string text)
    {
        IResult file = TypedResults.Bytes(Encoding.UTF8.GetBytes(text), MediaTypeOf(path));
        app.MapGet(path == "index.html" ? "/" : $"/{path}", file.ExecuteAsync).ForWatchers().ExcludeFromDescription();
    }

    private static string MediaTypeOf(string path) => Path.GetExtension(path) switch
    {
        ".html" => "text/html; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".js" => "text/javascript; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => throw new InvalidOperationException($"The station has no media type for {path}."),
    };

    private static IEnumerable<(string Path, string Text)> OwnFiles()
    {
        Assembly assembly = typeof(StationRoutes).Assembly;
        foreach (string name in assembly.GetManifestResourceNames())
        {
            if (!name.StartsWith(Folder, StringComparison.Ordinal))
                continue;

            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            yield return (name[Folder.Length..], reader.ReadToEnd());
        }
    }
}

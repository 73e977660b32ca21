using System.Net;
using System.Text;
using System.Text.Json;

namespace EdgeIdh.Reports;

/// <summary>A page that needs no other file: its style, its script and its data are all in it.</summary>
public sealed class WebPage
{
    private const string Folder = "web/";

    /// <param name="module">The ES module that draws the page from its data.</param>
    public WebPage(string module)
    {
        var script = new StringBuilder();
        Inline(module, script, []);
        (Script, Style) = (script.ToString(), Text("shared/theme.css") + Text("report.css"));
    }

    /// <summary>The page's one script, exactly, for a server that names it in a content security policy.</summary>
    public string Script { get; }

    /// <summary>The page's one stylesheet, exactly.</summary>
    public string Style { get; }

    /// <summary>The modules and the stylesheet that the station shares with the reports, by their paths under <c>shared/</c>.</summary>
    public static IEnumerable<(string Path, string Text)> SharedFiles() => typeof(WebPage).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith($"{Folder}shared/", StringComparison.Ordinal)).Select(name => (name[Folder.Length..], Text(name[Folder.Length..])));

    /// <param name="members">Writes the members of the data's object.</param>
    public void Write(Stream stream, string title, Action<Utf8JsonWriter> members)
    {
        stream.Write(Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; require-trusted-types-for 'script'">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <link rel="icon" href="data:,">
            <style>{Style}</style>
            </head>
            <body>
            <noscript><p>This report draws itself with JavaScript. Open it in a web browser; it loads nothing from the network.</p></noscript>
            <script type="application/json" id="data">
            """));

        // The default encoder escapes < and &, so no text in the data can end its element.
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        stream.Write(Encoding.UTF8.GetBytes($"</script>\n<script type=\"module\">{Script}</script>\n</body>\n</html>\n"));
    }

    /// <summary>Appends a module after those that it imports. They come to share one scope, so their top-level names must differ.</summary>
    private static void Inline(string path, StringBuilder script, HashSet<string> done)
    {
        if (!done.Add(path))
            return;

        string folder = path[..(path.LastIndexOf('/') + 1)];
        foreach (string line in Text(path).Split('\n'))
        {
            if (line.StartsWith("import ", StringComparison.Ordinal))
                Inline(folder + line.Split('\'')[1]["./".Length..], script, done);
            else
                script.Append(line.StartsWith("export ", StringComparison.Ordinal) ? line["export ".Length..] : line).Append('\n');
        }
    }

    private static string Text(string path)
    {
        using var reader = new StreamReader(typeof(WebPage).Assembly.GetManifestResourceStream(Folder + path)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}

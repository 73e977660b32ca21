using System.Net;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace EdgeIdh.Reports;

/// <summary>A page that needs no other file: its style, its script and its data are all in it.</summary>
public sealed partial class WebPage
{
    private const string Folder = "web/";
    private const string Policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
        + "img-src data:; base-uri 'none'; require-trusted-types-for 'script'";

    private static readonly Assembly Resources = typeof(WebPage).Assembly;

    /// <param name="module">The ES module that draws the page from its data.</param>
    public WebPage(string module)
    {
        Script = Inline(module, alreadyInlined: []);
        Style = ReadText("shared/theme.css") + ReadText("report.css");
    }

    /// <summary>The page's one script, exactly, for a server that names it in a content security policy.</summary>
    public string Script { get; }

    /// <summary>The page's one stylesheet, exactly.</summary>
    public string Style { get; }

    /// <summary>What the station shares with the reports. Each path starts with <c>shared/</c>.</summary>
    public static IEnumerable<(string Path, string Text)> SharedFiles() => Resources.GetManifestResourceNames()
        .Where(name => name.StartsWith($"{Folder}shared/", StringComparison.Ordinal))
        .Select(name => name[Folder.Length..])
        .Select(path => (path, ReadText(path)));

    /// <param name="writeMembers">Writes the members of the data's object.</param>
    public void Write(Stream stream, string title, Action<Utf8JsonWriter> writeMembers)
    {
        stream.Write(Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <link rel="icon" href="data:,">
            <style>{Style}</style>
            </head>
            <body>
            <noscript><p>
            This report draws itself with JavaScript. Open it in a web browser; it loads nothing from the network.
            </p></noscript>
            <script type="application/json" id="data">
            """));

        // The default encoder escapes < and &, so no text in the data can end its element.
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        stream.Write(Encoding.UTF8.GetBytes($"""
            </script>
            <script type="module">{Script}</script>
            </body>
            </html>

            """));
    }

    [GeneratedRegex(@"^(import|export) \{[^}]*\} from '\./(?<path>[^']+)';$|^export ", RegexOptions.Multiline)]
    private static partial Regex ModuleSyntax();

    /// <summary>Puts each module where it is first imported. They then share a scope, so names must differ.</summary>
    private static string Inline(string path, HashSet<string> alreadyInlined)
    {
        if (!alreadyInlined.Add(path))
            return "";

        string folder = path[..(path.LastIndexOf('/') + 1)];
        string Replace(Match syntax) =>
            syntax.Groups["path"].Success ? Inline(folder + syntax.Groups["path"].Value, alreadyInlined) : "";

        return ModuleSyntax().Replace(ReadText(path), Replace);
    }

    private static string ReadText(string path)
    {
        using var reader = new StreamReader(Resources.GetManifestResourceStream(Folder + path)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}

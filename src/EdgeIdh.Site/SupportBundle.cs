using System.ComponentModel;
using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Site;

/// <summary>
/// What a support engineer may see of a machine. It takes only what is named here, so nothing that is added elsewhere
/// can leak into it.
/// </summary>
/// <param name="dataPath">Null for the one that the settings name.</param>
/// <param name="journal">The services' log, as <c>journalctl</c> prints it.</param>
public sealed partial class SupportBundle(string? settingsPath, string? dataPath, string journal)
{
    private static readonly string[] SystemFiles =
    [
        "/proc/device-tree/model", "/proc/uptime", "/proc/loadavg", "/proc/meminfo",
        "/sys/class/thermal/thermal_zone0/temp",
    ];

    private static readonly JsonDocumentOptions AsPeopleWrite = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    /// <summary>Empty where there is no systemd.</summary>
    public static string Journal()
    {
        try
        {
            string[] arguments =
                ["--unit=edgeidh-*", "--lines=20000", "--output=short-iso", "--no-hostname", "--no-pager", "--quiet"];
            var start = new ProcessStartInfo("journalctl", arguments) { RedirectStandardOutput = true };
            using Process process = Process.Start(start)!;
            return process.StandardOutput.ReadToEnd();
        }
        catch (Win32Exception)
        {
            return "";
        }
    }

    /// <returns>The names of the files in it.</returns>
    public IReadOnlyList<string> Write(string path)
    {
        Dictionary<string, string> settings = [];
        string settingsText = Try(() => Settings(settings));
        string data = dataPath ?? settings.GetValueOrDefault("data") ?? "edgeidh-data";
        string? identity = settings.GetValueOrDefault("identity");
        (string Name, string Text)[] files =
        [
            ("system.txt", Machine()),
            ("settings.txt", settingsText),
            ("certificates.txt", identity is null ? "No identity is set." : Try(() => Certificates(identity))),
            ("data.txt", Try(() => Data(data))),
            ("log.txt", string.Join('\n', journal.Split('\n').Where(line => SafeLine().IsMatch(line)))),
        ];

        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Create);
        foreach ((string name, string text) in files)
        {
            using var entry = new StreamWriter(zip.CreateEntry(name).Open());
            entry.WriteLine(text);
        }

        return [.. files.Select(file => file.Name)];
    }

    private static string Try(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException
            or CryptographicException or ArgumentException or InvalidOperationException)
        {
            // Its message could quote the file.
            string where = error is JsonException { LineNumber: { } line } ? $" at line {line + 1}" : "";
            return $"It cannot be read: {error.GetType().Name}{where}.";
        }
    }

    private static string Quote(string path) =>
        File.Exists(path) ? $"\n== {path}\n{Try(() => File.ReadAllText(path).Trim('\0', '\n'))}\n" : "";

    private static string Machine()
    {
        string was = NetworkTime.IsSet() ? "was" : "was not";
        return $"""
            EdgeIdh {Product.Version} on {RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}
            The clock says {DateTimeOffset.UtcNow:u}, and {was} set from the network.
            {string.Concat(SystemFiles.Select(Quote))}
            """;
    }

    private static string Certificates(string folder) =>
        $"{Certificate(folder, Credentials.CertificateName)}\n{Certificate(folder, Credentials.AuthorityName)}";

    private static string Certificate(string folder, string name)
    {
        using var certificate = X509Certificate2.CreateFromPem(File.ReadAllText(Path.Combine(folder, name)));
        string life = $"from {certificate.Starts():u} to {certificate.Expires():u}";
        return $"{name}: {certificate.Subject}; serial {certificate.SerialNumber}; {life}";
    }

    /// <summary>Sizes only: even a recording's name tells when a patient came.</summary>
    private static string Data(string folder)
    {
        FileInfo[] files = new DirectoryInfo(folder).GetFiles("*", SearchOption.AllDirectories);
        double usedMb = files.Sum(file => file.Length) / 1e6;
        double freeMb = new DriveInfo(Path.GetFullPath(folder)).AvailableFreeSpace / 1e6;
        return $"""
            {files.Length} files in {usedMb:0} MB, with {freeMb:0} MB free.
            {Quote(Path.Combine(folder, "calibration.json"))}{Quote(Path.Combine(folder, "updates", "state.json"))}
            """;
    }

    private static void Flatten(JsonElement element, string parent, Dictionary<string, string> into)
    {
        foreach (JsonProperty member in element.EnumerateObject())
        {
            if (member.Value.ValueKind == JsonValueKind.Object)
                Flatten(member.Value, $"{parent}{member.Name}.", into);
            else
                into[parent + member.Name] = member.Value.ToString();
        }
    }

    private string Settings(Dictionary<string, string> values)
    {
        if (settingsPath is null)
            return "There is no settings file.";

        using JsonDocument json = JsonDocument.Parse(File.ReadAllText(settingsPath), AsPeopleWrite);
        Flatten(json.RootElement, "", values);
        return string.Join('\n', values.Select(pair => $"{pair.Key}: {Shown(pair.Key, pair.Value)}"));
    }

    /// <summary>An address with an @ in it may hold a password.</summary>
    private static string Shown(string key, string value) =>
        SafeSetting().IsMatch(key) && !value.Contains('@', StringComparison.Ordinal) ? value : "(left out)";

    [GeneratedRegex(
        "^(version|unit|chair|broker|gateway|listen|mqtt_listen|identity|data|auto_start|disk_budget_mb" +
        @"|(hardware|update)\..*)$")]
    private static partial Regex SafeSetting();

    /// <summary>
    /// systemd's own lines, a failure to start, and the loggers that know of connections and updates alone. Sessions,
    /// alarms and users are logged by others.
    /// </summary>
    [GeneratedRegex(
        @"^\S+ (systemd\[1\]: |edgeidh\[\d+\]: (edgeidh: |([\d:TZ-]+ )*\w+: " +
        @"EdgeIdh\.(Site\.[\w.]+|Messaging\.ChairLink|Gateway\.Access\.(Strangers|ExpiryWatch))\[))")]
    private static partial Regex SafeLine();
}

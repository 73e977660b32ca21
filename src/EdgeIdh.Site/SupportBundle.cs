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

/// <summary>What a support engineer may see of a machine. It takes only what is named here, so nothing that is added elsewhere can leak into it.</summary>
/// <param name="dataPath">Null for the one that the settings name.</param>
/// <param name="journal">The services' log, as <c>journalctl</c> prints it.</param>
public sealed partial class SupportBundle(string? settingsPath, string? dataPath, string journal)
{
    private static readonly string[] SystemFiles = ["/proc/device-tree/model", "/proc/uptime", "/proc/loadavg", "/proc/meminfo", "/sys/class/thermal/thermal_zone0/temp"];

    /// <summary>Empty where there is no systemd.</summary>
    public static string Journal()
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo("journalctl", ["--unit=edgeidh-*", "--lines=20000", "--output=short-iso", "--no-hostname", "--no-pager", "--quiet"])
            {
                RedirectStandardOutput = true,
            })!;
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
        (string Name, string Text)[] files =
        [
            ("system.txt", Machine()),
            ("settings.txt", settingsText),
            ("certificates.txt", settings.TryGetValue("identity", out string? identity) ? Try(() => Certificates(identity)) : "No identity is set."),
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
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException or CryptographicException or ArgumentException or InvalidOperationException)
        {
            // Its message could quote the file.
            return $"It cannot be read: {error.GetType().Name}{(error is JsonException { LineNumber: { } line } ? $" at line {line + 1}" : "")}.";
        }
    }

    private static string Quote(string path) => File.Exists(path) ? $"\n== {path}\n{Try(() => File.ReadAllText(path).Trim('\0', '\n'))}\n" : "";

    private static string Machine() => $"""
        EdgeIdh {Product.Version} on {RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}
        The clock says {DateTimeOffset.UtcNow:u}, and {(File.Exists("/run/systemd/timesync/synchronized") ? "was" : "was not")} set from the network.
        {string.Concat(SystemFiles.Select(Quote))}
        """;

    private static string Certificates(string folder) => string.Join('\n', new[] { Credentials.CertificateName, Credentials.AuthorityName }.Select(name =>
    {
        using X509Certificate2 certificate = X509Certificate2.CreateFromPem(File.ReadAllText(Path.Combine(folder, name)));
        return $"{name}: {certificate.Subject}; serial {certificate.SerialNumber}; from {certificate.Starts():u} to {certificate.Expires():u}";
    }));

    /// <summary>Sizes only: even a recording's name tells when a patient came.</summary>
    private static string Data(string folder)
    {
        FileInfo[] files = new DirectoryInfo(folder).GetFiles("*", SearchOption.AllDirectories);
        return $"""
            {files.Length} files in {files.Sum(file => file.Length) / 1e6:0} MB, with {new DriveInfo(Path.GetFullPath(folder)).AvailableFreeSpace / 1e6:0} MB free.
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

        using JsonDocument json = JsonDocument.Parse(File.ReadAllText(settingsPath), new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        Flatten(json.RootElement, "", values);
        return string.Join('\n', values.Select(pair => $"{pair.Key}: {(SafeSetting().IsMatch(pair.Key) && !pair.Value.Contains('@', StringComparison.Ordinal) ? pair.Value : "(left out)")}"));
    }

    [GeneratedRegex(@"^(version|unit|chair|broker|gateway|listen|mqtt_listen|identity|data|auto_start|disk_budget_mb|(hardware|update)\..*)$")]
    private static partial Regex SafeSetting();

    /// <summary>systemd's own lines, a failure to start, and the loggers that know of connections and updates alone. Sessions, alarms and users are logged by others.</summary>
    [GeneratedRegex(@"^\S+ (systemd\[1\]: |edgeidh\[\d+\]: (edgeidh: |([\d:TZ-]+ )*\w+: EdgeIdh\.(Site\.[\w.]+|Messaging\.ChairLink|Gateway\.Access\.(Strangers|ExpiryWatch))\[))")]
    private static partial Regex SafeLine();
}

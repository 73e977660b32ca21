using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Authority;

/// <summary>A site's <c>gateway.json</c>, to which its technician may have added settings.</summary>
internal sealed class GatewaySettingsFile(string gatewayFolder)
{
    private const int UsualMllpPort = 2575;

    private static readonly JsonDocumentOptions AsPeopleWrite = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    private readonly string _path = Path.Combine(gatewayFolder, SiteFolder.GatewaySettingsName);

    public void Create(SiteAddress address, string dataPath)
    {
        var settings = new JsonObject
        {
            ["version"] = 1,
            ["identity"] = gatewayFolder,
            ["listen"] = address.ListenUrl(),
            ["mqtt_listen"] = address.MqttListenUrl(),
            ["data"] = dataPath,
        };
        PrivateFiles.Write(_path, $"{settings}\n");
    }

    /// <summary>
    /// Changes the addresses, and keeps every other setting. Comments stay only in a copy, <c>.old</c>.
    /// </summary>
    /// <exception cref="BadInputException">It is not a JSON object. Nothing has been changed.</exception>
    public void Move(SiteAddress from, SiteAddress to)
    {
        string text = File.ReadAllText(_path);
        JsonObject settings = Parse(text);
        settings["listen"] = to.ListenUrl();
        if (settings.ContainsKey("mqtt_listen"))
            settings["mqtt_listen"] = to.MqttListenUrl();

        // The site's own Mosquitto moves with it. Any other broker is not ours to move.
        string? broker = settings["broker"]?.ToString();
        if (broker == from.BrokerUrl())
            settings["broker"] = to.BrokerUrl();
        else if (broker == SiteAddress.Url("mqtts", "127.0.0.1", from.MqttPort))
            settings["broker"] = SiteAddress.Url("mqtts", "127.0.0.1", to.MqttPort);

        PrivateFiles.Write($"{_path}.old", text);
        PrivateFiles.Write(_path, $"{settings}\n");
    }

    /// <summary>Has the gateway take PCD-01 from these addresses and no others. A port that it has already stays.</summary>
    /// <returns>Where it listens.</returns>
    /// <exception cref="BadInputException">It is not a JSON object. Nothing has been changed.</exception>
    public Uri AdmitMachines(IEnumerable<IPNetwork> networks)
    {
        JsonObject settings = Parse(File.ReadAllText(_path));
        settings["machine_listen"] ??= $"mllp://0.0.0.0:{UsualMllpPort}";
        settings["machine_allow"] = new JsonArray([.. networks.Select(network => (JsonNode)network.ToString())]);
        PrivateFiles.Write(_path, $"{settings}\n");
        return new Uri(settings["machine_listen"]!.ToString());
    }

    /// <summary>Writes the file from a backup. It loses its comments only if it must name other places.</summary>
    /// <param name="content">Null if the backup has none.</param>
    /// <param name="database">Null to leave that setting as it was.</param>
    public void Restore(byte[]? content, string dataPath, string? database)
    {
        using var reader = new StreamReader(new MemoryStream(content ?? "{}"u8.ToArray()));
        string text = reader.ReadToEnd();
        JsonObject settings = Parse(text);
        settings["identity"] = gatewayFolder;
        settings["data"] = dataPath;
        if (database is not null)
            settings["database"] = database;
        PrivateFiles.Write(_path, JsonNode.DeepEquals(settings, Parse(text)) ? text : $"{settings}\n");
    }

    private JsonObject Parse(string text)
    {
        try
        {
            return JsonNode.Parse(text, documentOptions: AsPeopleWrite) as JsonObject ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{_path}: it is not a JSON object. Mend it, and run this again.", error);
        }
    }
}

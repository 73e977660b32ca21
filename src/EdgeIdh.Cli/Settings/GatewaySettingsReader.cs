using EdgeIdh.Contracts;
using EdgeIdh.Gateway;
using EdgeIdh.Messaging;

namespace EdgeIdh.Cli.Settings;

internal static class GatewaySettingsReader
{
    public static SettingFlag Listen { get; } = new("--listen", "URL", "listen", "Where the station and the API are served [default: http://127.0.0.1:8080]");

    public static SettingFlag MqttListen { get; } = new("--mqtt-listen", "URL", "mqtt_listen", "Where the embedded broker listens [default: mqtt://127.0.0.1:1883]");

    public static GatewaySettings Read(SettingValues values, string dataPath)
    {
        var usual = new GatewaySettings(dataPath);
        return usual with
        {
            Listen = values.Parsed(Listen.Key, ParseUrl) ?? usual.Listen,
            MqttListen = values.Parsed(MqttListen.Key, BrokerAddress.Parse) ?? usual.MqttListen,
            Brokers = values.Parsed("broker", BrokerAddress.ParseList) ?? [],
            Database = values.Text("database"),
            Units = values.Parsed("units", ParseUnits) ?? [],
            Retention = values.Number("retention_days", 1, 36_500) is { } days ? TimeSpan.FromDays(days) : null,
            PackAfter = values.Number("pack_after_days", 0, 36_500) is { } packDays ? TimeSpan.FromDays(packDays) : usual.PackAfter,
            Hl7 = Hl7SettingsReader.Read(values),
        };
    }

    private static Uri ParseUrl(string text) => Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
        ? url
        : throw new BadInputException("That is not an address to listen on. Give it as http://HOST:PORT, such as http://127.0.0.1:8080.");

    private static string[] ParseUnits(string text) => [.. text.Split(',', StringSplitOptions.TrimEntries).Select(unit => new ChairId(unit, "any").Unit).Distinct()];
}

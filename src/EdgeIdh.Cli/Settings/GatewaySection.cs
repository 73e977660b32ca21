using System.ComponentModel.DataAnnotations;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging;
using Microsoft.Extensions.Configuration;

namespace EdgeIdh.Cli.Settings;

internal sealed class GatewayOptions
{
    [Range(1.0, 36_500)]
    public double? RetentionDays { get; set; }

    [Range(0.0, 36_500)]
    public double? PackAfterDays { get; set; }

    [Range(0, 366)]
    public int? BackupKeep { get; set; }

    [Range(1.0, 300)]
    public double? Hl7TimeoutS { get; set; }
}

/// <summary>The gateway's settings.</summary>
internal static class GatewaySection
{
    public const string HostedChairKey = "hosted_chair";
    public const string ListenKey = "listen";
    public const string MqttListenKey = "mqtt_listen";
    public const string Hl7ReceiverKey = "hl7.receiver";

    public static GatewaySettings Read(SettingValues values, string dataPath)
    {
        GatewayOptions options = values.Bind("", new GatewayOptions(), (given, options) => given.Bind(options));
        var usual = new GatewaySettings(dataPath);
        return usual with
        {
            Listen = values.Parsed(ListenKey, ParseListenUrl) ?? usual.Listen,
            MqttListen = values.Parsed(MqttListenKey, BrokerAddress.Parse) ?? usual.MqttListen,
            Brokers = values.Parsed("broker", BrokerAddress.ParseList) ?? [],
            IsSite = values.Find(SiteSection.IdentityKey) is not null,
            DataFollowsWorkingFolder = !Path.IsPathRooted(dataPath) && !IsGivenForThisRun(values.Find("data")),
            Database = values.Text("database"),
            HostedChairs = values.Parsed(HostedChairKey, HostedChairSetting.ParseList) ?? [],
            Units = values.Parsed("units", ParseUnits) ?? [],
            Retention = Days(options.RetentionDays),
            PackAfter = Days(options.PackAfterDays),
            Backups = new BackupSettings(values.Parsed("backup.folder", CheckFullPath), options.BackupKeep),
            SettingsPath = values.FilePath,
            IdentityPath = values.Text(SiteSection.IdentityKey),
            Machines = MachineSection.Read(values),
            Hl7 = ReadHl7(values, options),
            Receivers = EscalationSection.Read(values),
        };
    }

    /// <returns>Null with no receiver. The rest is still read, so that taking it out leaves no key unknown.</returns>
    private static Hl7Settings? ReadHl7(SettingValues values, GatewayOptions options)
    {
        Uri? receiver = values.Parsed(Hl7ReceiverKey, Hl7Settings.ParseReceiver);
        var usual = new Hl7Settings(receiver!);
        Hl7Settings settings = usual with
        {
            Send = values.Parsed("hl7.send", Hl7Settings.ParseSend) ?? usual.Send,
            AuthorityPath = values.Parsed("hl7.ca_file", path => CheckAuthorityPath(path, receiver)),
            SendingFacility = values.Text("hl7.sending_facility"),
            ReceivingApplication = values.Text("hl7.receiving_application"),
            ReceivingFacility = values.Text("hl7.receiving_facility"),
            PatientAuthority = values.Text("hl7.patient_authority"),
            Timeout = options.Hl7TimeoutS is { } timeoutS ? TimeSpan.FromSeconds(timeoutS) : usual.Timeout,
        };
        return receiver is null ? null : settings;
    }

    /// <summary>By a flag or a variable, whose relative path starts here. A file's is read from anywhere.</summary>
    private static bool IsGivenForThisRun(GivenSetting? data) => data?.Origin is "--data" or "EDGEIDH_DATA";

    private static string CheckAuthorityPath(string path, Uri? receiver)
    {
        if (receiver?.Scheme != "mllp")
            return path;
        throw new BadInputException(
            "This is for TLS, and the receiver is mllp://. Give it as mllps://, or leave this out.");
    }

    private static string CheckFullPath(string path) => Path.IsPathRooted(path)
        ? path
        : throw new BadInputException("Give the folder's full path, such as /var/backups/edgeidh.");

    private static TimeSpan? Days(double? days) => days is null ? null : TimeSpan.FromDays(days.Value);

    private static Uri ParseListenUrl(string text)
    {
        bool isUrl = Uri.TryCreate(text, UriKind.Absolute, out Uri? url);
        if (isUrl && url is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
            return url;
        throw new BadInputException(
            "That is not an address to listen on. Give it as http://HOST:PORT, such as http://127.0.0.1:8080.");
    }

    private static string[] ParseUnits(string text) =>
        [.. text.Split(',', StringSplitOptions.TrimEntries).Select(unit => new ChairId(unit, "any").Unit).Distinct()];
}

using System.CommandLine;
using EdgeIdh.Chair.Hosting;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Monitoring;
using EdgeIdh.Site;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Cli.Commands;

internal static class GatewayCommand
{
    private const string SiteSettingsHere = $"edgeidh-site/{SiteFolder.GatewayName}/{SiteFolder.GatewaySettingsName}";

    private const string Summary =
        "Run the gateway: the store, the nurses' station and the API, and a broker unless --broker names one.";

    private static readonly SettingFlag Listen = new(
        "--listen",
        "URL",
        GatewaySection.ListenKey,
        "Where the station and the API are served [default: http://127.0.0.1:8080]");

    private static readonly SettingFlag MqttListen = new(
        "--mqtt-listen",
        "URL",
        GatewaySection.MqttListenKey,
        "Where the embedded broker listens [default: mqtt://127.0.0.1:1883]");

    private static readonly SettingFlag Broker =
        new("--broker", "URL", "broker", "An outside broker, or a cluster's nodes with commas between them");

    private static readonly ListFlag HostedChair =
        new("--hosted-chair", "UNIT/CHAIR", GatewaySection.HostedChairKey, "Run a chair that has no board; repeatable");

    private static readonly SettingFlag Units =
        new("--units", "IDS", "units", "Serve only these units, with commas between them [default: all]");

    private static readonly SettingFlag Hl7 = new(
        "--hl7",
        "URL",
        GatewaySection.Hl7ReceiverKey,
        "Send cuff readings and alarms as HL7 v2 to mllp://HOST:PORT, or mllps:// for TLS");

    public static SettingFlag Data { get; } =
        new("--data", "DIR", "data", "The gateway's folder [default: edgeidh-data]");

    public static SettingFlag Database { get; } = new(
        "--database",
        "CONNECTION",
        "database",
        "A PostgreSQL connection string or URL [default: SQLite, in the folder]");

    public static Command Create()
    {
        var command = new Command("gateway", Summary)
        {
            Flags.Config,
            Data,
            Listen,
            MqttListen,
            Broker,
            HostedChair,
            Database,
            Flags.Identity,
            Units,
            Hl7,
            MachineSection.Listen,
            MachineSection.Allow,
            MachineSection.Machine,
            EscalationSection.First,
            EscalationSection.FirstAfter,
            EscalationSection.Second,
            EscalationSection.SecondAfter,
        };
        command.SetAction((parsed, cancellation) => RunAsync(parsed.Settings(), cancellation));
        return command;
    }

    /// <summary>For a command that works on a gateway's store. Told of none, it takes this machine's site's.</summary>
    public static GatewaySettings StoreSettings(ParseResult parsed)
    {
        bool namesStore = parsed.GetValue(Data) is not null || parsed.GetValue(Database) is not null;
        string? siteSettings = Installed.IfPresent(Installed.GatewaySettings) ?? Installed.IfPresent(SiteSettingsHere);
        return parsed.Settings(namesStore ? null : siteSettings).Gateway;
    }

    public static void NoteNewStore(string store) => Terminal.Notes(
        $"There was no store at {store}, so one was made. If the gateway's is elsewhere, give its --config or --data.");

    private static async Task RunAsync(AppSettings settings, CancellationToken cancellation)
    {
        if (settings.Gateway.Brokers.Count > 0 && settings.Values.Text(GatewaySection.MqttListenKey) is not null)
        {
            throw new BadInputException(
                "--mqtt-listen is for the embedded broker, and --broker names an outside one. Give one of them.");
        }

        Terminal.Notes(settings.Gateway.Brokers.Select(broker => broker.Caution));
        using var chairs = new ChairHost(settings.Monitor.Over(new MonitorSettings()));
        var credentials = settings.Site.Open(Identity.Gateway);
        GatewaySettings identified = settings.Gateway with { Credentials = credentials, ChairHost = chairs };
        await using GatewayHost gateway = await GatewayHost.StartAsync(identified, TimeProvider.System, Terminal.LogTo);
        string brokers = string.Join(',', gateway.Brokers);
        Console.WriteLine($"The gateway is at {gateway.Address}, and chairs connect to {brokers}");
        if (gateway.MachineAddress is { } machines)
            Console.WriteLine($"Machines send PCD-01 to {machines.GetLeftPart(UriPartial.Authority)}");
        using var stopped = CancellationTokenSource.CreateLinkedTokenSource(cancellation, gateway.Stopping);
        await KeepCollectingAsync(stopped.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// While certificates are being checked, .NET loads the system's authorities anew every five minutes, and leaves
    /// the last megabyte of them to a finalizer. The collector cannot see that memory, and a quiet gateway gives it no
    /// other cause to run in full.
    /// </summary>
    private static async Task KeepCollectingAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(10));
        while (await timer.WaitForNextTickAsync(cancellation))
            GC.Collect();
    }
}

using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging;

namespace EdgeIdh.Cli.Commands;

internal static class DemoCommand
{
    private static readonly Flag Chairs = new("--chairs", "N", "How many chairs [default: 6]");
    private static readonly Flag Duration = new("--for", "SECONDS", "Stop after this long [default: on Ctrl+C]");

    private static readonly SettingFlag Speed =
        new("--speed", "X", "speed", "How many times faster than real time [default: 10]");

    private static readonly SettingFlag Listen =
        new("--listen", "URL", GatewaySection.ListenKey, "The station's loopback address [default: any free port]");

    private static readonly SettingFlag MqttListen = new(
        "--mqtt-listen", "URL", GatewaySection.MqttListenKey, "The broker's loopback address [default: any free port]");

    public static Command Create()
    {
        var command = new Command("demo", "Run a simulated unit, with its nurses' station and nothing to set up.");
        command.SetAction(RunAsync);
        return command.With(Chairs, Speed, Listen, Duration, MqttListen);
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings();
        using var unit = new DemoUnit((int)(Chairs.WholeNumber(parsed, 1, 99) ?? 6), settings.Chair.Speed ?? 10);
        double? durationS = Duration.Number(parsed, 0, 1e6);
        TimeSpan duration = durationS is null ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(durationS.Value);
        DirectoryInfo data = Directory.CreateTempSubdirectory("edgeidh-demo-");
        try
        {
            GatewaySettings gatewaySettings = unit.WithMachines(GatewaySettingsOf(settings, data));
            await using GatewayHost gateway = await GatewayHost.StartAsync(gatewaySettings, TimeProvider.System);
            Introduce(unit, gateway);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, gateway.Stopping);
            stop.CancelAfter(duration);
            await unit.RunAsync(gateway, ShowProgress, stop.Token);
        }
        finally
        {
            data.Delete(recursive: true);
        }
    }

    private static GatewaySettings GatewaySettingsOf(AppSettings settings, DirectoryInfo data)
    {
        bool IsGiven(SettingFlag flag) => settings.Values.Text(flag.Key) is not null;

        return new GatewaySettings(data.FullName)
        {
            Listen = IsGiven(Listen) ? settings.Gateway.Listen : new Uri("http://127.0.0.1:0"),
            MqttListen = IsGiven(MqttListen) ? settings.Gateway.MqttListen : new BrokerAddress("127.0.0.1", 0),
        };
    }

    /// <summary>A terminal gets one line that counts up. A pipe gets only its end.</summary>
    private static void ShowProgress(double share)
    {
        string overwrite = Console.IsOutputRedirected ? "" : "\r";
        if (share == 1)
            Console.WriteLine($"{overwrite}History, Patients and Quality now hold three months of simulated sessions.");
        else if (!Console.IsOutputRedirected)
            Console.Write($"{overwrite}Adding three months of simulated sessions: {100 * share:0}%");
    }

    private static void Introduce(DemoUnit unit, GatewayHost gateway)
    {
        Console.WriteLine($"Open the nurses' station at {gateway.Address}\n");
        foreach ((int index, string story) in unit.Stories.Index())
            Console.WriteLine($"  Chair {index + 1}  {story}");

        BrokerAddress broker = gateway.Brokers[0];
        Console.WriteLine($"""

            {unit.Chairs} simulated {(unit.Chairs == 1 ? "patient" : "patients")}, at {unit.Speed} times real time.
            Ctrl+C stops, and nothing is kept. To see the messages:
              mosquitto_sub -h {broker.Host} -p {broker.Port} -t '{ChairId.TopicRoot}/#' -v

            """);
    }
}

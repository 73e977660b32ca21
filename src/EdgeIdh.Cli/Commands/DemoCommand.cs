using System.CommandLine;
using EdgeIdh.Chair;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway;
using EdgeIdh.Messaging;
using EdgeIdh.Simulation;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Cli.Commands;

internal static class DemoCommand
{
    /// <summary>Each chair joins its session partway, the first a few minutes before its patient's pressure falls.</summary>
    private static readonly Patient[] Cast =
    [
        new(Scenario.GradualIdh, Minutes: 120, JoinAtMin: 83, "A slow fall, with a warning before it"),
        new(Scenario.Stable, 240, 50, "Nothing goes wrong"),
        new(Scenario.CuffOutliers, 240, 35, "One cuff reading in four is wrong"),
        new(Scenario.AtrialFibrillation, 240, 20, "An irregular pulse"),
        new(Scenario.RingOff, 180, 45, "The ring comes off"),
        new(Scenario.SuddenIdh, 120, 0, "A sudden fall, with no sign before it"),
        new(Scenario.Compensated, 240, 30, "The pressure sags and holds"),
        new(Scenario.PumpChange, 180, 40, "The pump's speed changes"),
        new(Scenario.Motion, 240, 15, "A restless hand"),
    ];

    public static Command Create()
    {
        var chairs = new SettingFlag("--chairs", "N", "chairs", "How many chairs [default: 6]");
        var duration = new SettingFlag("--for", "SECONDS", "for_s", "Stop after this long [default: on Ctrl+C]");
        var listen = new SettingFlag("--listen", "URL", GatewaySettingsReader.Listen.Key, "The station's loopback address [default: any free port]");
        var mqttListen = new SettingFlag("--mqtt-listen", "URL", GatewaySettingsReader.MqttListen.Key, "The broker's loopback address [default: any free port]");
        var command = new Command("demo", "Run a simulated unit, with its nurses' station and nothing to set up.")
        {
            chairs, new SettingFlag("--speed", "X", "speed", "How many times faster than real time [default: 10]"), listen, duration, mqttListen,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            AppSettings settings = parsed.Settings();
            int count = (int)(settings.Values.WholeNumber(chairs.Key, 1, 99) ?? 6);
            TimeSpan runFor = settings.Values.Number(duration.Key, 0, 1e6) is { } durationS ? TimeSpan.FromSeconds(durationS) : Timeout.InfiniteTimeSpan;
            DirectoryInfo data = Directory.CreateTempSubdirectory("edgeidh-demo-");
            try
            {
                var gateway = new GatewaySettings(data.FullName)
                {
                    Listen = settings.Values.Text(listen.Key) is null ? new Uri("http://127.0.0.1:0") : settings.Gateway.Listen,
                    MqttListen = settings.Values.Text(mqttListen.Key) is null ? new BrokerAddress("127.0.0.1", 0) : settings.Gateway.MqttListen,
                };
                await RunAsync(gateway, count, settings.Speed ?? 10, runFor, cancellation);
            }
            finally
            {
                data.Delete(recursive: true);
            }
        });
        return command;
    }

    private static async Task RunAsync(GatewaySettings settings, int count, double speed, TimeSpan duration, CancellationToken cancellation)
    {
        await using GatewayHost gateway = await GatewayHost.StartAsync(settings, TimeProvider.System);
        Patient[] patients = [.. Cast.Concat(Enumerable.Repeat(new Patient(Scenario.Random, 240, JoinAtMin: 0, ""), count)).Take(count)];
        Console.WriteLine($"Open the nurses' station at {gateway.Address}\n");
        foreach ((int i, Patient patient) in patients.Take(Cast.Length).Index())
            Console.WriteLine($"  Chair {i + 1}  {patient.Story}");
        Console.WriteLine($"\n{count} simulated {(count == 1 ? "patient" : "patients")}, at {speed} times real time. Ctrl+C stops, and nothing is kept. To see the messages:");
        Console.WriteLine($"  mosquitto_sub -h {gateway.Brokers[0].Host} -p {gateway.Brokers[0].Port} -t '{ChairId.TopicRoot}/#' -v");

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, gateway.Stopping);
        stop.CancelAfter(duration);
        Task[] running = [.. patients.Select((patient, i) => RunChairAsync(i + 1, patient, gateway.Brokers, speed, stop.Token))];
        await Task.WhenAny(running);
        await stop.CancelAsync();
        await Task.WhenAll(running);
    }

    /// <summary>After the session that it was joined in, the chair waits for whoever is trying the station to start another.</summary>
    private static async Task RunChairAsync(int number, Patient patient, IReadOnlyList<BrokerAddress> brokers, double speed, CancellationToken stop)
    {
        var chair = new ChairSettings(
            new ChairId("demo", $"{number:00}-{SimulationSettings.NameOf(patient.Scenario)}"), brokers, ChairCommand.SimulatedSource(new SimulationSettings(patient.Scenario, Seed: number, patient.Minutes)))
        {
            Name = $"Chair {number}",
            Speed = speed,
        };
        foreach (ChairSettings turn in ((ChairSettings[])[chair with { HeadStartS = 60 * patient.JoinAtMin }, chair with { AutoStart = false }]).TakeWhile(_ => !stop.IsCancellationRequested))
        {
            using var worker = new ChairWorker(turn, TimeProvider.System, NullLoggerFactory.Instance);
            await worker.StartAsync(CancellationToken.None);
            await worker.ExecuteTask!.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await worker.StopAsync(CancellationToken.None);
            if (worker.ExecuteTask.IsFaulted)
                await worker.ExecuteTask;
        }
    }

    private sealed record Patient(Scenario Scenario, double Minutes, double JoinAtMin, string Story);
}

using System.CommandLine;
using EdgeIdh.Chair;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Service;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;
using EdgeIdh.Recordings;
using EdgeIdh.Research;
using EdgeIdh.Simulation;
using EdgeIdh.Site.Chairs;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Cli.Commands;

internal static class ChairCommand
{
    public const string Name = "chair";

    private const string Simulated = "sim:";

    public static Command Create(IBoard board)
    {
        Command command = new Command(Name, "Run one chair: record, monitor, take commands and publish over MQTT.")
        {
            Flags.Config,
            new SettingFlag("--unit", "ID", "unit", "The unit's id, as in its topics [default: unit]"),
            new SettingFlag("--chair", "ID", "chair", "The chair's id, as in its topics [default: chair]"),
            Flags.Broker, Flags.Data, SiteSettingsReader.IdentityFlag,
            new SettingFlag("--source", "S", "source", "hardware, sim:SCENARIO or a file [default: hardware]"),
            new SettingFlag("--speed", "X", "speed", "How many times faster than real time [default: 1]"),
            Flags.Map, Flags.Rate, Flags.Cuff, Flags.CuffRules, Flags.Seed, Flags.Minutes,
        }.WithReadingFlags();
        command.SetAction((parsed, cancellation) => RunAsync(parsed.Settings(), board, cancellation));
        return command;
    }

    public static ChairSource SimulatedSource(SimulationSettings simulation) =>
        new(SourceKind.Simulated, simulation.ToString(), () => SimulatedSession.Feed(new Simulator(simulation)));

    private static async Task RunAsync(AppSettings settings, IBoard board, CancellationToken cancellation)
    {
        UpkeepSettings upkeep = settings.Site.OpenChair(Identity.Of(settings.Id));
        if (upkeep.Gateway is not null)
            Launcher.HandOver(settings.DataPath, upkeep.TrialLimit, problem => Console.Error.WriteLine($"edgeidh: {Terminal.Printable(problem)}"));

        BrokerAddress[] brokers = [.. settings.Brokers.Select(broker => broker.For(upkeep.Credentials))];
        Terminal.Notes(brokers.Select(broker => broker.Caution).OfType<string>());
        (ChairSource source, MonitorSettings basis) = settings.Source == AppSettings.HardwareSource ? OpenHardware(settings, board) : ChooseSource(settings);
        using Instruments? instruments = source.Instruments;
        var chair = new ChairSettings(settings.Id, brokers, source)
        {
            Name = settings.Name,
            DiskBudgetMb = settings.DiskBudgetMb,
            DataPath = settings.DataPath,
            Speed = settings.Speed ?? 1,
            AutoStart = settings.AutoStart,
            Monitor = settings.Monitor(basis),
            Upkeep = upkeep,
        };

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        Terminal.LogTo(builder.Logging);
        builder.Services.AddSingleton(chair).AddSingleton(TimeProvider.System).AddHostedService<ChairWorker>();
        using IHost host = builder.Build();
        ChairWorker worker = host.Services.GetServices<IHostedService>().OfType<ChairWorker>().Single();
        await host.StartAsync(CancellationToken.None);
        _ = Watchdog.OfThisService(TimeProvider.System).RunAsync(worker, host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping);
        await worker.ExecuteTask!.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await host.StopAsync(CancellationToken.None);
        await worker.ExecuteTask;
    }

    private static (ChairSource Source, MonitorSettings Basis) OpenHardware(AppSettings settings, IBoard board)
    {
        if (settings is not { Speed: null or 1, Input: { Map.Count: 0, RateHz: null, CuffPath: null } })
            throw new BadInputException("--source hardware: --speed, --map, --rate and --cuff are for files and the simulator. Leave them out, and use the hardware settings.");

        var instruments = new Instruments(board, Calibration.Load(settings.DataPath).ApplyTo(settings.Hardware));
        Terminal.Notes(instruments.Sensors.Caution is { } caution ? [caution] : []);
        return (ChairSource.Of(instruments), new MonitorSettings { Forecast = new() { OnHardware = true } });
    }

    private static (ChairSource Source, MonitorSettings Basis) ChooseSource(AppSettings settings)
    {
        string source = settings.Source;
        if (source.StartsWith(Simulated, StringComparison.Ordinal))
        {
            return settings.Input is { Map.Count: 0, RateHz: null, CuffPath: null }
                ? (SimulatedSource(settings.Simulation(source[Simulated.Length..])), new MonitorSettings())
                : throw new BadInputException($"--source {source}: the simulator has its own channels and cuff. Leave out --map, --rate and --cuff, which are for files.");
        }

        // Read through once, so that a faulty file is refused before anything is recorded or published.
        using var file = new SessionFile(source, settings.Input);
        while (file.TryRead(out _))
        {
        }

        Terminal.Notes(file.Notes);
        SourceKind kind = file.Header?.SourceKind == SourceKind.Simulated ? SourceKind.Simulated : SourceKind.File;
        return (new ChairSource(kind, Path.GetFileName(source), () => new SessionFile(source, settings.Input)), file.Header?.Settings ?? new MonitorSettings());
    }
}

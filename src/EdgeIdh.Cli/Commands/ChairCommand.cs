using System.CommandLine;
using EdgeIdh.Chair;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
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
            Flags.Broker, Flags.Data, Flags.Identity,
            new SettingFlag("--source", "S", "source", "hardware, sim:SCENARIO or a file [default: hardware]"),
            new SettingFlag("--speed", "X", "speed", "How many times faster than real time [default: 1]"),
            Flags.Map, Flags.Rate, Flags.Cuff, Flags.CuffRules, Flags.Seed, Flags.Minutes,
        }.With(Flags.Reading);
        command.SetAction((parsed, cancellation) => RunAsync(parsed.Settings(), board, cancellation));
        return command;
    }

    public static ChairSource SimulatedSource(SimulationSettings simulation) =>
        new(SourceKind.Simulated, simulation.ToString(), () => SimulatedSession.Feed(new Simulator(simulation)));

    private static async Task RunAsync(AppSettings settings, IBoard board, CancellationToken cancellation)
    {
        UpkeepSettings upkeep = settings.Site.OpenChair(Identity.Of(settings.Id));
        if (upkeep.Gateway is not null)
            Launcher.HandOver(settings.DataPath, upkeep.TrialLimit, Terminal.Complain);

        BrokerAddress[] brokers = [.. settings.Brokers.Select(broker => broker.For(upkeep.Credentials))];
        (ChairSource source, MonitorSettings basis) = OpenSource(settings, board);
        using Instruments? instruments = source.Instruments;
        Terminal.Notes(brokers.Select(broker => broker.Caution));
        var chair = new ChairSettings(settings.Id, brokers, source)
        {
            Name = settings.Name,
            DiskBudgetMb = settings.Chair.DiskBudgetMb,
            DataPath = settings.DataPath,
            Speed = settings.Chair.Speed ?? 1,
            AutoStart = settings.Chair.AutoStart ?? source.Kind != SourceKind.Hardware,
            Monitor = settings.Monitor.Over(basis),
            Machine = settings.Machine,
            Upkeep = upkeep,
            HasOwnProcess = ChairExecutable.IsThis,
        };
        await HostAsync(chair, cancellation);
    }

    private static async Task HostAsync(ChairSettings chair, CancellationToken cancellation)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        Terminal.LogTo(builder.Logging);
        builder.Services.AddSingleton(chair).AddSingleton(TimeProvider.System).AddHostedService<ChairWorker>();
        using IHost host = builder.Build();
        ChairWorker worker = host.Services.GetServices<IHostedService>().OfType<ChairWorker>().Single();
        await host.StartAsync(CancellationToken.None);
        CancellationToken stopping = host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        _ = Watchdog.OfThisService(TimeProvider.System).RunAsync(worker, stopping);
        await worker.ExecuteTask!.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await host.StopAsync(CancellationToken.None);
        await worker.ExecuteTask;
    }

    /// <returns>The source, and the settings under any that were given: a recording's own, or the defaults.</returns>
    private static (ChairSource Source, MonitorSettings Basis) OpenSource(AppSettings settings, IBoard board)
    {
        if (settings.Source == AppSettings.HardwareSource)
        {
            var basis = new MonitorSettings { CuffStartsItself = settings.Hardware.MayInflate };
            return (OpenHardware(settings, board), basis);
        }

        if (settings.Source.StartsWith(Simulated, StringComparison.Ordinal))
            return (OpenSimulator(settings), new MonitorSettings());
        if (ChairExecutable.IsThis)
            throw ChairExecutable.HandBack();
        return OpenFile(settings.Source, settings.Input);
    }

    private static ChairSource OpenHardware(AppSettings settings, IBoard board)
    {
        if (HasFileFlags(settings) || settings.Chair.Speed is not (null or 1))
        {
            throw new BadInputException(
                "--source hardware: --speed, --map, --rate and --cuff are for files and the simulator. "
                + "Leave them out, and use the hardware settings.");
        }

        var instruments = new Instruments(board, Calibration.Load(settings.DataPath).ApplyTo(settings.Hardware));
        Terminal.Notes(instruments.Sensors.Caution);
        return ChairSource.Of(instruments);
    }

    private static ChairSource OpenSimulator(AppSettings settings)
    {
        if (HasFileFlags(settings))
        {
            throw new BadInputException(
                $"--source {settings.Source}: the simulator has its own channels and cuff. "
                + "Leave out --map, --rate and --cuff, which are for files.");
        }

        return SimulatedSource(settings.Simulation(settings.Source[Simulated.Length..]));
    }

    private static (ChairSource Source, MonitorSettings Basis) OpenFile(string path, InputOptions options)
    {
        // Read through once, so that a faulty file is refused before anything is recorded or published.
        using var file = new SessionFile(path, options);
        while (file.TryRead(out _))
        {
        }

        Terminal.Notes(file.Notes);
        SourceKind kind = file.Header?.SourceKind == SourceKind.Simulated ? SourceKind.Simulated : SourceKind.File;
        var source = new ChairSource(kind, Path.GetFileName(path), () => new SessionFile(path, options));
        return (source, file.Header?.Settings ?? new MonitorSettings());
    }

    private static bool HasFileFlags(AppSettings settings) =>
        settings.Input is not { Map.Count: 0, RateHz: null, CuffPath: null };
}

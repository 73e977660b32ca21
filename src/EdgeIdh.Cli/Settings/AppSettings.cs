using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Gateway;
using EdgeIdh.Hardware;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;
using EdgeIdh.Simulation;

namespace EdgeIdh.Cli.Settings;

/// <summary>Every setting, with its range and default. All commands read the same set, so one file serves them all.</summary>
internal sealed class AppSettings
{
    public const string HardwareSource = "hardware";

    private readonly long _seed;
    private readonly long? _patientSeed;
    private readonly double _minutes;

    public AppSettings(SettingValues values)
    {
        Values = values;
        values.WholeNumber("version", 1, 1);
        Id = new ChairId(values.Text("unit") ?? "unit", values.Text("chair") ?? "chair");
        Name = values.Parsed("name", name => name.Length <= 64 ? name : throw new BadInputException("A chair's name has at most 64 characters."));
        Brokers = values.Parsed("broker", BrokerAddress.ParseList) ?? [new BrokerAddress("127.0.0.1", 1883)];
        DataPath = values.Text("data") ?? "edgeidh-data";
        DiskBudgetMb = values.Number("disk_budget_mb", 1, 1e9);
        Gateway = GatewaySettingsReader.Read(values, DataPath);
        Site = new SiteSettingsReader(values);
        Source = values.Text("source") ?? HardwareSource;
        Speed = values.Number("speed", 0.01, 1e6);
        AutoStart = values.Switch("auto_start") ?? Source != HardwareSource;
        Hardware = HardwareSettingsReader.Read(values);
        _seed = values.WholeNumber("simulation.seed", long.MinValue, long.MaxValue) ?? 1;
        _patientSeed = values.WholeNumber("simulation.patient", long.MinValue, long.MaxValue);
        _minutes = values.Number("simulation.minutes", SimulationSettings.LeastMinutes, SimulationSettings.MostMinutes) ?? 240;
        Input = InputSettingsReader.Read(values);
        MonitorReader = new MonitorSettingsReader(values);
        Monitor(new MonitorSettings());
    }

    /// <summary>For the flags of a single command.</summary>
    public SettingValues Values { get; }

    public ChairId Id { get; }

    public string? Name { get; }

    /// <summary>One broker, or the nodes of a cluster.</summary>
    public IReadOnlyList<BrokerAddress> Brokers { get; }

    public double? DiskBudgetMb { get; }

    public GatewaySettings Gateway { get; }

    public SiteSettingsReader Site { get; }

    public string DataPath { get; }

    public string Source { get; }

    public double? Speed { get; }

    public bool AutoStart { get; }

    public InputOptions Input { get; }

    public MonitorSettingsReader MonitorReader { get; }

    /// <summary>As the settings give it, before any calibration.</summary>
    public HardwareSettings Hardware { get; }

    public SimulationSettings Simulation(string scenario) => new(
        Names.Find<Scenario>(scenario) ?? throw new BadInputException($"There is no scenario \"{scenario}\". Use one of: {SimulationSettings.ScenarioNames}."),
        _seed,
        _minutes)
    { PatientSeed = _patientSeed };

    /// <summary>The settings that were given, laid over the defaults or over a recording's own.</summary>
    public MonitorSettings Monitor(MonitorSettings basis) => MonitorReader.Over(basis);
}

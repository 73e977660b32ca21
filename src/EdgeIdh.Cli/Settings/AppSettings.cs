using System.ComponentModel.DataAnnotations;
using EdgeIdh.Chair.Machine;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Hardware;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Messaging;
using EdgeIdh.Simulation;
using Microsoft.Extensions.Configuration;

namespace EdgeIdh.Cli.Settings;

internal sealed class ChairOptions
{
    /// <summary>The settings file's format.</summary>
    [Range(1, 1)]
    public int Version { get; set; } = 1;

    [Range(1, 1e9)]
    public double? DiskBudgetMb { get; set; }

    [Range(0.01, 1e6)]
    public double? Speed { get; set; }

    public bool? AutoStart { get; set; }
}

internal sealed class SimulationOptions
{
    public long Seed { get; set; } = 1;

    public long? Patient { get; set; }

    [Range((double)SimulationSettings.LeastMinutes, SimulationSettings.MostMinutes)]
    public double Minutes { get; set; } = 240;
}

/// <summary>Every setting, read and checked. All commands read the same set, so one file serves them all.</summary>
internal sealed class AppSettings
{
    public const string HardwareSource = "hardware";

    private const int LongestName = 64;

    private readonly SimulationOptions _simulation;

    /// <exception cref="BadInputException">A setting is unknown, or its value cannot be used.</exception>
    public AppSettings(SettingValues values)
    {
        Values = values;
        Chair = values.Bind("", new ChairOptions(), (given, options) => given.Bind(options));
        Id = new ChairId(values.Text("unit") ?? "unit", values.Text("chair") ?? "chair");
        Name = values.Parsed("name", CheckName);
        Brokers = values.Parsed("broker", BrokerAddress.ParseList) ?? [new BrokerAddress("127.0.0.1", 1883)];
        DataPath = values.Text("data") ?? "edgeidh-data";
        Source = values.Text("source") ?? HardwareSource;
        Machine = ReadMachine(values);
        Gateway = GatewaySection.Read(values, DataPath);
        Site = new SiteSection(values);
        Hardware = HardwareSection.Read(values);
        Input = ReadingSection.Read(values);
        Monitor = new MonitorSection(values);
        _simulation = values.Bind("simulation", new SimulationOptions(), (given, options) => given.Bind(options));
        values.RefuseUnknown();
    }

    /// <summary>For a command that must tell a setting that was given from its default.</summary>
    public SettingValues Values { get; }

    public ChairOptions Chair { get; }

    public ChairId Id { get; }

    public string? Name { get; }

    /// <summary>One broker, or the nodes of a cluster.</summary>
    public IReadOnlyList<BrokerAddress> Brokers { get; }

    public string DataPath { get; }

    public string Source { get; }

    /// <summary>Null unless a chair is to poll a machine on its serial port.</summary>
    public MachinePort? Machine { get; }

    public GatewaySettings Gateway { get; }

    public SiteSection Site { get; }

    /// <summary>As the settings give it, before any calibration.</summary>
    public HardwareSettings Hardware { get; }

    public InputOptions Input { get; }

    public MonitorSection Monitor { get; }

    public SimulationSettings Simulation(string scenarioName)
    {
        Scenario scenario = Names.Find<Scenario>(scenarioName) ?? throw new BadInputException(
            $"There is no scenario \"{scenarioName}\". Use one of: {SimulationSettings.ScenarioNames}.");
        return new SimulationSettings(scenario, _simulation.Seed, _simulation.Minutes)
        {
            PatientSeed = _simulation.Patient,
        };
    }

    private static MachinePort? ReadMachine(SettingValues values)
    {
        KDialect dialect = values.Text("machine_dialect")?.ToLowerInvariant() switch
        {
            null or "k2" => KDialect.K2,
            "k1" => KDialect.K1,
            _ => throw new BadInputException("machine_dialect: there is no such dialect. Give k2 or k1."),
        };
        return values.Text("machine_serial") is { } device ? new MachinePort(device, dialect) : null;
    }

    private static string CheckName(string name)
    {
        if (name.Length > LongestName)
            throw new BadInputException($"A chair's name has at most {LongestName} characters.");
        return name;
    }
}

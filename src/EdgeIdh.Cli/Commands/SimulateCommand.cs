using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Cli.Commands;

internal static class SimulateCommand
{
    private static readonly Flag Scenario =
        new("--scenario", "NAME", SimulationSettings.ScenarioNames) { Required = true };

    private static readonly SettingFlag Patient = new(
        "--patient", "N", "simulation.patient", "Sessions with one number are the same person's [default: the seed]");

    public static Command Create() =>
        new Command("simulate", "Write a simulated session (session.idh) and its truth (truth.csv, truth.json).")
            .With(Scenario, Flags.Seed, Patient, Flags.Minutes, Flags.Out, Flags.Config)
            .Runs(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings();
        SimulationSettings simulation = settings.Simulation(parsed.GetRequiredValue(Scenario));
        string outPath = parsed.GetRequiredValue(Flags.Out);
        using var progress = new Progress();
        var showMinutes = progress.Minutes("Simulated");
        SimulatedSession.Write(simulation, settings.Monitor.OverDefaults, outPath, showMinutes, cancellation);
    }
}

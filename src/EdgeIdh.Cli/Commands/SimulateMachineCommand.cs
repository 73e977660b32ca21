using System.CommandLine;
using System.Net.Sockets;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Machines;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Machines.Simulated;
using EdgeIdh.Simulation;

namespace EdgeIdh.Cli.Commands;

internal static class SimulateMachineCommand
{
    private static readonly Flag Send =
        new("--send", "mllp://HOST:PORT", "Send PCD-01 to a gateway's --machine-listen");

    private static readonly Flag Listen =
        new("--listen", "k2://ADDRESS:PORT", "Answer K polls there; k1:// for Toray's dialect");

    private static readonly Flag Name = new("--name", "NAME", "Its name in PCD-01 [default: simulated]");

    private static readonly Flag Scenario =
        new("--scenario", "NAME", $"{SimulationSettings.ScenarioNames} [default: gradual-idh]");

    private static readonly SettingFlag Speed =
        new("--speed", "X", "speed", "How many times faster than real time [default: 1]");

    public static Command Create()
    {
        var command = new Command("simulate-machine", "Run a simulated dialysis machine, to try a gateway's set-up.");
        command.SetAction(RunAsync);
        return command.With(Send, Listen, Name, Scenario, Speed, Flags.Seed, Flags.Minutes);
    }

    /// <summary>A treatment as it unfolds from now on, by the wall clock.</summary>
    /// <param name="headStartS">How far it has gone already.</param>
    public static Func<DateTimeOffset, MachineReport> Display(
        SimulationSettings simulation, double speed, double headStartS = 0)
    {
        var treatment = new SimulatedTreatment(simulation);
        DateTimeOffset begun = DateTimeOffset.UtcNow;
        return now =>
        {
            treatment.AdvanceTo(headStartS + speed * (now - begun).TotalSeconds);
            MachineReading? reading = null;
            if (treatment.LastReading is { } last)
            {
                DateTimeOffset takenAt = begun.AddSeconds(Math.Max(0, last.TimeS - headStartS) / speed);
                reading = new MachineReading(takenAt, last.SystolicMmHg, last.DiastolicMmHg, treatment.PulseBpm);
            }

            return new MachineReport(now, treatment.Values, reading);
        };
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string? send = parsed.GetValue(Send);
        string? listen = parsed.GetValue(Listen);
        if ((send is null) == (listen is null))
            throw new BadInputException("Give one of: --send mllp://HOST:PORT, or --listen k2://ADDRESS:PORT.");

        AppSettings settings = parsed.Settings();
        double speed = settings.Chair.Speed ?? 1;
        SimulationSettings simulation = settings.Simulation(parsed.GetValue(Scenario) ?? "gradual-idh");
        static void Say(string news) => Console.WriteLine(Terminal.Printable(news));
        var machine = new SimulatedMachine(Display(simulation, speed), Say, TimeProvider.System);
        Console.WriteLine($"A simulated machine, with a simulated patient ({simulation}). Ctrl+C stops.");
        if (send is not null)
        {
            var interval = TimeSpan.FromSeconds(Math.Clamp(10 / speed, 1, 10));
            string name = parsed.GetValue(Name) ?? "simulated";
            await machine.SendAsync(name, MachineAddress.Parse(send, "mllp"), interval, cancellation);
            return;
        }

        Uri address = MachineAddress.Parse(listen!, "k2", "k1");
        using TcpListener listener = StartListening(address);
        Console.WriteLine($"It answers at {address.Scheme}://{listener.LocalEndpoint}");
        await machine.AnswerAsync(listener, Choices.Parse<KDialect>(address.Scheme), cancellation);
    }

    private static TcpListener StartListening(Uri address)
    {
        var listener = new TcpListener(MachineAddress.OwnEndPoint(address));
        try
        {
            listener.Start();
            return listener;
        }
        catch (SocketException error)
        {
            listener.Dispose();
            string problem = $"{address.OriginalString}: it cannot listen there ({error.Message}).";
            throw new BadInputException($"{problem} Give another port.", error);
        }
    }
}

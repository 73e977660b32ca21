using System.Net;
using System.Net.Sockets;
using EdgeIdh.Chair;
using EdgeIdh.Chair.Hosting;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Machines.Simulated;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;
using EdgeIdh.Simulation;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Cli.Commands;

/// <summary>The demo's simulated chairs: most with a board, and some with only their dialysis machine.</summary>
internal sealed class DemoUnit : IDisposable
{
    private static readonly TimeSpan MachineSendsEvery = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Each chair joins its session partway: the first a few minutes before its patient's fall, and one with no board
    /// just after its machine has taken a reading.
    /// </summary>
    private static readonly Patient[] Cast =
    [
        new(Scenario.GradualIdh, Minutes: 120, JoinAtMin: 83, "A slow fall, with a warning before it"),
        new(
            Scenario.GradualIdh,
            Minutes: 120,
            JoinAtMin: 75.5,
            "No board: its machine sends PCD-01, in real time",
            Equipment.SendingMachine),
        new(Scenario.CuffOutliers, 240, 35, "One cuff reading in four is wrong"),
        new(Scenario.AtrialFibrillation, 240, 20, "An irregular pulse"),
        new(Scenario.RingOff, 180, 45, "The ring comes off"),
        new(Scenario.Stable, 240, 50, "Nothing goes wrong"),
        new(Scenario.SuddenIdh, 120, 0, "A sudden fall, with no sign before it"),
        new(Scenario.Stable, 240, 105.5, "No board: its machine is polled, in real time", Equipment.PolledMachine),
        new(Scenario.Compensated, 240, 30, "The pressure sags and holds"),
        new(Scenario.PumpChange, 180, 40, "The pump's speed changes"),
        new(Scenario.Motion, 240, 15, "A restless hand"),
    ];

    private static readonly Patient Extra = new(Scenario.Random, Minutes: 240, JoinAtMin: 0, Story: "");

    private readonly TcpListener _polledMachine = new(IPAddress.Loopback, 0);
    private readonly ChairHost _host = new(new MonitorSettings());
    private readonly Seat[] _seats;

    public DemoUnit(int chairs, double speed)
    {
        Speed = speed;
        _seats = [.. Enumerable.Range(1, chairs).Select(number => new Seat(number, PatientAt(number)))];
        _polledMachine.Start();
    }

    private enum Equipment
    {
        Board,
        SendingMachine,
        PolledMachine,
    }

    public int Chairs => _seats.Length;

    public double Speed { get; }

    /// <summary>What happens in each of the first chairs.</summary>
    public IEnumerable<string> Stories => Cast.Take(Chairs).Select(patient => patient.Story);

    /// <summary>Adds what a gateway needs for the chairs that have no board.</summary>
    public GatewaySettings WithMachines(GatewaySettings settings)
    {
        Seat[] boardless = [.. _seats.Where(seat => seat.Patient.Equipment != Equipment.Board)];
        return settings with
        {
            ChairHost = _host,
            HostedChairs = [.. boardless.Select(HostedChairOf)],
            Machines = new MachineSettings
            {
                Listen = new Uri("mllp://127.0.0.1:0"),
                Assignments = [.. boardless.Select(seat => new MachineAssignment(MachineNameOf(seat), seat.Id))],
            },
        };
    }

    /// <summary>Runs until it is stopped, or until a chair fails.</summary>
    /// <param name="progress">Told the share of the past that has been added, from 0 to 1.</param>
    public async Task RunAsync(GatewayHost gateway, Action<double> progress, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] running = [.. _seats.Select(seat => RunSeatAsync(seat, gateway, stop.Token))];
        Task past = AddPastAsync(gateway, progress, stop.Token);
        await Task.WhenAny(running);
        await stop.CancelAsync();
        await Task.WhenAll([.. running, past]);
    }

    public void Dispose()
    {
        _polledMachine.Dispose();
        _host.Dispose();
    }

    private static Patient PatientAt(int number) => Cast.ElementAtOrDefault(number - 1) ?? Extra;

    private static HostedChairSetting HostedChairOf(Seat seat) => new(seat.Id, IsSimulated: true) { Name = seat.Name };

    /// <summary>A hosted chair keeps the wall clock's time, so its machine does too.</summary>
    private static SimulatedMachine MachineOf(Seat seat)
    {
        var display = SimulateMachineCommand.Display(seat.Simulation, speed: 1, seat.HeadStartS);
        return new SimulatedMachine(display, say: _ => { }, TimeProvider.System);
    }

    private static async Task RunWorkerAsync(ChairSettings chair, CancellationToken stop)
    {
        if (stop.IsCancellationRequested)
            return;

        using var worker = new ChairWorker(chair, TimeProvider.System, NullLoggerFactory.Instance);
        await worker.StartAsync(CancellationToken.None);
        await worker.ExecuteTask!.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await worker.StopAsync(CancellationToken.None);
        if (worker.ExecuteTask.IsFaulted)
            await worker.ExecuteTask;
    }

    /// <summary>It runs beside the chairs, so that the station opens no later for it.</summary>
    private async Task AddPastAsync(GatewayHost gateway, Action<double> progress, CancellationToken stop)
    {
        ChairId[] chairs = [.. _seats.Select(seat => seat.Id)];
        var history = new DemoHistory(chairs, Math.Max(DemoPatient.Kinds, Chairs), DemoHistory.ThreeMonthsDays)
        {
            Progress = progress,
        };
        try
        {
            await history.AddToAsync(gateway.SimulatedPast, TimeProvider.System, stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The demo was stopped first.
        }
    }

    private string MachineNameOf(Seat seat) => seat.Patient.Equipment == Equipment.PolledMachine
        ? $"k2://{_polledMachine.LocalEndpoint}"
        : $"simulated-{seat.Number}";

    private Task RunSeatAsync(Seat seat, GatewayHost gateway, CancellationToken stop) => seat.Patient.Equipment switch
    {
        Equipment.SendingMachine =>
            MachineOf(seat).SendAsync(MachineNameOf(seat), gateway.MachineAddress!, MachineSendsEvery, stop),
        Equipment.PolledMachine => MachineOf(seat).AnswerAsync(_polledMachine, KDialect.K2, stop),
        _ => RunBoardAsync(seat, gateway.Brokers, stop),
    };

    /// <summary>After its first session, the chair waits for whoever is trying the station to start another.</summary>
    private async Task RunBoardAsync(Seat seat, IReadOnlyList<BrokerAddress> brokers, CancellationToken stop)
    {
        ChairSource source = ChairCommand.SimulatedSource(seat.Simulation);
        var chair = new ChairSettings(seat.Id, brokers, source) { Name = seat.Name, Speed = Speed };
        await RunWorkerAsync(chair with { HeadStartS = seat.HeadStartS }, stop);
        await RunWorkerAsync(chair with { AutoStart = false }, stop);
    }

    private sealed record Patient(
        Scenario Scenario, double Minutes, double JoinAtMin, string Story, Equipment Equipment = Equipment.Board);

    private sealed record Seat(int Number, Patient Patient)
    {
        public ChairId Id => new("demo", $"{Number:00}-{Kind}");

        public string Name => $"Chair {Number}";

        public SimulationSettings Simulation => new(Patient.Scenario, Seed: Number, Patient.Minutes);

        public double HeadStartS => 60 * Patient.JoinAtMin;

        private string Kind =>
            Patient.Equipment == Equipment.Board ? SimulationSettings.NameOf(Patient.Scenario) : "machine";
    }
}

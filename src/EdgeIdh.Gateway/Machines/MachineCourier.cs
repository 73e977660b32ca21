using System.Collections.Concurrent;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Gateway.Live;

namespace EdgeIdh.Gateway.Machines;

/// <summary>
/// Hands each machine's reports to its chair, in order, until the chair has answered. A reading that the chair does not
/// take is judged here instead, so that a low one alarms at the station whatever has become of the chair.
/// </summary>
internal sealed class MachineCourier(
    MachineBook book, MachineKeeper keeper, ChairRegistry chairs, CommandRelay relay, TimeProvider time)
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan ChairsTurn = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<Machine, bool> _delivering = new();
    private CancellationToken _stopping;

    /// <summary>Starts on what waits, unless that is under way.</summary>
    public void Deliver(Machine machine)
    {
        if (machine.Waiting.Count > 0 && _delivering.TryAdd(machine, true))
            _ = Task.Run(() => DeliverAllAsync(machine), CancellationToken.None);
    }

    /// <summary>Runs until it is cancelled.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        _stopping = cancellation;
        using var timer = new PeriodicTimer(Tick, time);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            foreach (Machine machine in book.All)
            {
                Deliver(machine);
                foreach (MachineCommand command in machine.Waiting.ReadingsWaitingFor(ChairsTurn).Where(WasFresh))
                    chairs.FindOrAdd(machine.Chair)?.HearUndelivered(command.Reading!);
            }

            keeper.Flush();
        }
    }

    private static bool WasFresh(MachineCommand command) =>
        command.Time - command.Reading!.Time <= MachineCommand.FreshWithin;

    private async Task DeliverAllAsync(Machine machine)
    {
        try
        {
            while (book.Find(machine.Name) == machine && machine.Waiting.Next is { } command)
            {
                if (!await TryDeliverAsync(machine, command))
                    return;

                machine.Waiting.Remove(command);
                keeper.Changed(machine.Name);
            }
        }
        catch (OperationCanceledException)
        {
            // What waits is in the store, for the next start.
            return;
        }
        finally
        {
            _delivering.TryRemove(machine, out _);
        }

        // One may have come just as the last was done.
        if (book.Find(machine.Name) == machine)
            Deliver(machine);
    }

    /// <returns>False if it must be tried again later.</returns>
    private async Task<bool> TryDeliverAsync(Machine machine, MachineCommand command)
    {
        if (chairs.Find(machine.Chair) is not { IsOnline: true } chair)
            return false;

        CommandOutcome outcome = await relay.SendAsync(chair, command, _stopping);
        if (outcome is { Error: not null, IsFinalRefusal: false })
            return false;

        Conclude(machine, chair, command, outcome.Error);
        return true;
    }

    private static void Conclude(Machine machine, LiveChair chair, MachineCommand command, string? refusal)
    {
        if (refusal is not null)
            machine.Note($"Its chair refused a report: {refusal}");
        if (command.Reading is not { } reading)
            return;

        // A chair of the first release knows no machines. A later one refuses only what is not its patient's.
        if (refusal is not null && !chair.KnowsMachines && WasFresh(command))
            chair.HearUndelivered(reading);
        chair.Concluded(reading, wasTaken: refusal is null);
    }
}

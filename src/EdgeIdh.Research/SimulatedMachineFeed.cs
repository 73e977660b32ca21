using EdgeIdh.Contracts.Journal;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research;

/// <summary>Adds what the simulated patient's dialysis machine shows to the feed of their signals.</summary>
internal sealed class SimulatedMachineFeed(ISessionFeed signals, Simulator simulator) : InterleavedFeed(signals)
{
    private const double EveryS = 10;

    private double _dueS;

    protected override TimedEntry? TakeNext()
    {
        double timeS = simulator.Truth.TimeS;
        if (timeS < _dueS)
            return null;

        _dueS = EveryS * (Math.Floor(timeS / EveryS) + 1);
        return new TimedEntry(timeS, new MachineMark(simulator.Machine, timeS) { By = MachineMark.BySimulator });
    }
}

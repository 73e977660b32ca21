using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Inputs;

/// <summary>Adds a cuff's readings to a feed.</summary>
public sealed class CuffedFeed(ISessionFeed inner, ICuff cuff) : InterleavedFeed(inner)
{
    public override void RequestCuffReading() => cuff.RequestReading();

    protected override TimedEntry? TakeNext()
    {
        if (!cuff.TryTake(out CuffReading reading))
            return null;

        var command = new CuffCommand(reading.SystolicMmHg, reading.DiastolicMmHg, reading.TimeS);
        return new TimedEntry(reading.TimeS, command with { PulseBpm = reading.PulseBpm });
    }
}

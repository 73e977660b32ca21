using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Simulation;

/// <summary>Each part of the simulator draws from its own stream, so that an extra cuff reading changes no heartbeat.</summary>
internal enum Part
{
    Patient,
    Plan,
    Circulation,
    Heart,
    Cuff,
    Motion,
    Sensors,
    Lines,
    Noise,
    History,
}

/// <summary>Seeded random numbers (SplitMix64). The framework's generator does not promise the same series in every version.</summary>
internal sealed class Dice
{
    private ulong _state;

    public Dice(long seed, Part part)
    {
        _state = (ulong)seed;
        _state = Bits() + (ulong)part;
        _state = Bits();
    }

    public ulong Bits()
    {
        ulong z = _state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    public double Between(double low, double high) => low + (high - low) * ((Bits() >> 11) / 9007199254740992.0);

    public bool Chance(double probability) => Between(0, 1) < probability;

    public double Normal(double mean = 0, double sd = 1) => mean + sd * Math.Sqrt(-2 * Math.Log(1 - Between(0, 1))) * Math.Cos(Between(0, Math.Tau));

    public double Wait(double meanS) => -meanS * Math.Log(1 - Between(0, 1));
}

/// <summary>A smooth random wander about zero, of about unit deviation, stepped once a second.</summary>
internal sealed class Wander(Dice dice, double memoryS)
{
    private readonly double _keep = Math.Exp(-1 / memoryS);
    private double _rough, _smooth;

    public double Step()
    {
        _rough = _keep * _rough + dice.Normal(0, Math.Sqrt(1 - _keep * _keep));
        return _smooth += (_rough - _smooth) * Math.Min(1, 15 / memoryS);
    }
}

namespace EdgeIdh.Simulation;

/// <summary>Each part of the simulator draws from its own stream, so an extra cuff reading changes no beat.</summary>
internal enum RandomStream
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
    Redraws,
    Variant,
    Nuisances,
    Hand,
    Nurse,
    Squeeze,
    Handling,
}

/// <summary>SplitMix64. The framework's generator does not promise the same series in every version.</summary>
internal sealed class SeededRandom
{
    private const double TwoToThe53 = 9007199254740992.0;
    private const ulong Stride = 0x9E3779B97F4A7C15;

    private ulong _state;

    public SeededRandom(long seed, RandomStream stream)
    {
        _state = (ulong)seed;
        _state = Bits() + (ulong)stream;
        _state = Bits();
    }

    /// <summary>A series of its own for each key, such as a second, which no draw for another key can move.</summary>
    public SeededRandom(long seed, RandomStream stream, long key)
        : this(seed, stream)
    {
        _state += (ulong)key;
        _state = Bits();
    }

    public ulong Bits()
    {
        _state += Stride;
        ulong z = _state;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    public void PassOver(int draws) => _state += (ulong)draws * Stride;

    public double Between(double low, double high) => low + (high - low) * ((Bits() >> 11) / TwoToThe53);

    public bool Chance(double probability) => Between(0, 1) < probability;

    /// <summary>By the Box-Muller transform.</summary>
    public double Normal(double mean = 0, double sd = 1)
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - Between(0, 1)));
        double angleRad = Between(0, Math.Tau);
        return mean + sd * radius * Math.Cos(angleRad);
    }

    public double Exponential(double mean) => -mean * Math.Log(1 - Between(0, 1));
}

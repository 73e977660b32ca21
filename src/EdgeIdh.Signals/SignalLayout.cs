using System.Numerics;
using System.Runtime.InteropServices;

namespace EdgeIdh.Signals;

/// <summary>How a converter's whole counts become physical units. With it, a recording stores counts.</summary>
public sealed record Quantisation(double CountsPerUnit, double ZeroCount = 0)
{
    // Adding zero turns -0 into 0, so that one count is always one bit pattern.
    public double ToUnits(double count) => (count - ZeroCount) / CountsPerUnit + 0.0;

    /// <summary>The same, to the bit, for many counts in place.</summary>
    public void ToUnits(Span<double> counts)
    {
        Vector<double> zero = new(ZeroCount);
        Vector<double> perUnit = new(CountsPerUnit);
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(counts);
        foreach (ref Vector<double> some in vectors)
            some = (some - zero) / perUnit + Vector<double>.Zero;
        foreach (ref double count in counts[(vectors.Length * Vector<double>.Count)..])
            count = ToUnits(count);
    }

    public double ToCount(double value) => Math.Round(value * CountsPerUnit + ZeroCount);
}

/// <summary>One signal of a session.</summary>
/// <param name="StandIn">True when another kind of sensor was asked to fill the role.</param>
public sealed record Channel(
    Role Role,
    string Name,
    string Unit,
    Quantisation? Quantisation = null,
    bool StandIn = false);

/// <summary>A session's channels, one for each role at most, all on one sample clock.</summary>
public sealed record SignalLayout(double RateHz, IReadOnlyList<Channel> Channels)
{
    public const double LowestRateHz = 0.01;
    public const double HighestRateHz = 100_000;

    /// <summary>The position of a role's channel in every block, or -1.</summary>
    public int IndexOf(Role role)
    {
        for (int i = 0; i < Channels.Count; i++)
        {
            if (Channels[i].Role == role)
                return i;
        }

        return -1;
    }

    /// <summary>How many samples are taken before a time, forgiving rounding in the time's last digits.</summary>
    public long SamplesBefore(double timeS) => (long)Math.Max(0, Math.Ceiling(timeS * RateHz - 1e-6));
}

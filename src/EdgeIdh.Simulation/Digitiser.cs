using EdgeIdh.Signals;

namespace EdgeIdh.Simulation;

/// <summary>What lies between a sensor and its samples: noise, mains hum and a converter's steps.</summary>
internal sealed class Digitiser
{
    private const int MainsHz = 50;
    private const int NoiseIndexBits = 12;
    private const int NoiseValues = 1 << NoiseIndexBits;

    private readonly SeededRandom _random;
    private readonly double[] _noise;
    private readonly double[] _hum;

    public Digitiser(int rateHz, long seed)
    {
        _random = new SeededRandom(seed, RandomStream.Noise);

        // Noise is stated at 1 kHz and keeps its density at any rate. A table is far quicker than a fresh draw.
        double sd = Math.Sqrt(rateHz / 1000.0);
        double[] half = [.. Enumerable.Range(0, NoiseValues / 2).Select(_ => _random.Normal(0, sd))];
        _noise = [.. half, .. half.Select(value => -value)];
        _hum = [.. Enumerable.Range(0, rateHz).Select(i => Math.Sin(Math.Tau * MainsHz * i / rateHz))];
    }

    /// <summary>Converts one second of a channel in place.</summary>
    public void Convert(Span<double> samples, Quantisation steps, double noiseSd, double hum)
    {
        ulong bits = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            // One draw holds the noise of four samples.
            if ((i & 3) == 0)
                bits = _random.Bits();

            double analogue = samples[i] + noiseSd * _noise[bits & (NoiseValues - 1)] + hum * _hum[i];
            samples[i] = steps.ToUnits(steps.ToCount(analogue));
            bits >>= NoiseIndexBits;
        }
    }
}

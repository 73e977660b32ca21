using EdgeIdh.Signals;

namespace EdgeIdh.Simulation;

/// <summary>What lies between one sensor and its samples: noise, mains hum and a converter's steps.</summary>
internal sealed class Digitiser
{
    private const int MainsHz = 50;
    private const int NoiseIndexBits = 12;
    private const int SamplesPerDraw = 4;
    private const int NoiseValues = 1 << NoiseIndexBits;

    private readonly SeededRandom _random;
    private readonly Quantisation _steps;

    // Both in the converter's counts.
    private readonly double[] _noise;
    private readonly double[] _hum;

    public Digitiser(Channel channel, double noiseSd, double hum, int rateHz, long seed)
    {
        _random = new SeededRandom(seed, RandomStream.Noise, (long)channel.Role);
        _steps = channel.Quantisation!;

        // Noise is stated at 1 kHz and keeps its density at any rate. A table is far quicker than a fresh draw.
        double sdCounts = noiseSd * _steps.CountsPerUnit * Math.Sqrt(rateHz / 1000.0);
        double[] half = [.. Enumerable.Range(0, NoiseValues / 2).Select(_ => _random.Normal(0, sdCounts))];
        _noise = [.. half, .. half.Select(value => -value)];
        double humCounts = hum * _steps.CountsPerUnit;
        _hum = [.. Enumerable.Range(0, rateHz).Select(i => humCounts * Math.Sin(Math.Tau * MainsHz * i / rateHz))];
    }

    public void PassOverSecond() => _random.PassOver((_hum.Length + SamplesPerDraw - 1) / SamplesPerDraw);

    /// <summary>Converts one second in place.</summary>
    public void Convert(Span<double> samples)
    {
        double countsPerUnit = _steps.CountsPerUnit;
        ulong bits = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            if (i % SamplesPerDraw == 0)
                bits = _random.Bits();

            samples[i] = Math.Round(samples[i] * countsPerUnit + _noise[bits & (NoiseValues - 1)] + _hum[i]);
            bits >>= NoiseIndexBits;
        }

        _steps.ToUnits(samples);
    }
}

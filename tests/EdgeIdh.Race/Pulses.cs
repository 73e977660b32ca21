using System.Runtime.InteropServices;
using EdgeIdh.Formats;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Race;

/// <summary>What the ring filter is given of one real record: its 13 starting states, and each beat's residual at 1 kHz.</summary>
internal sealed record Pulses(double[] Start, double[][] Beats)
{
    private const int BeatsPerRecord = 12;

    /// <summary>Each record is the states, the number of beats, and then each beat's length and samples, all as doubles.</summary>
    /// <returns>The number of samples.</returns>
    public static double[] Write(string path, string[] records)
    {
        Pulses[] all = [.. records.Select(From).Where(each => each.Beats.Length == BeatsPerRecord)];
        static double[] NumbersOf(Pulses each) => [.. each.Start, each.Beats.Length, .. each.Beats.SelectMany(beat => beat.Prepend(beat.Length))];
        double[] numbers = [.. all.SelectMany(NumbersOf)];
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(numbers.AsSpan()));
        return [all.Length, all.Sum(each => each.Beats.Sum(beat => beat.Length))];
    }

    public static double[] Numbers(string path) => MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(path)).ToArray();

    public static List<Pulses> Read(string path)
    {
        var numbers = new Queue<double>(Numbers(path));
        T[] Take<T>(double count, Func<T> one) => [.. Enumerable.Range(0, (int)count).Select(_ => one())];

        List<Pulses> all = [];
        while (numbers.Count > 0)
            all.Add(new Pulses(Take(13, numbers.Dequeue), Take(numbers.Dequeue(), () => Take(numbers.Dequeue(), numbers.Dequeue))));
        return all;
    }

    public static double[] State(double z, Waves waves) => [z, .. Enumerable.Range(0, Waves.Parameters).Select(i => Waves.At(ref waves, i))];

    /// <summary>Arterial pressure stands in for the ring, from the second minute on.</summary>
    private static Pulses From(string record)
    {
        using var file = new SessionFile(record, new InputOptions { Map = new Dictionary<Role, string> { [Role.Ring] = "ABP" } });
        var detector = new BeatDetector(Role.Ring, file.Layout.RateHz);
        var cycles = new RingCycles(file.Layout.RateHz);
        var method = new RingAnalyser(new RingSettings());
        List<Beat> fresh = [];
        List<double[]> residuals = [];
        Beat last = default;
        while (residuals.Count < BeatsPerRecord && file.TryRead(out SessionInput input))
        {
            foreach (double sample in input.Entry is null ? input.Samples[file.Layout.IndexOf(Role.Ring)] : [])
            {
                detector.Push([sample], fresh);
                cycles.Push([sample]);
                foreach (Beat beat in fresh)
                {
                    if (cycles.Close(beat) is { } cycle)
                        method.Add(cycle);
                    double lengthS = beat.RiseS - last.RiseS;
                    bool isUsable = beat is { IsGood: true, TimeS: > 60 } && last.IsGood && lengthS is > 0.3 and < 2;
                    if (isUsable && method.LatestBeat(beat.TimeS, (int)(1000 * lengthS)) is { } drawn)
                        residuals.Add([.. drawn.Residual]);
                    last = beat;
                }

                fresh.Clear();
            }
        }

        double[] start = residuals.Count == 0 ? [] : State(residuals[0][0], FirstGuess.From(residuals[0], new RingSettings()));
        return new Pulses(start, [.. residuals.Take(BeatsPerRecord)]);
    }
}

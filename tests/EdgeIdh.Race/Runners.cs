using System.Runtime.Intrinsics;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring;
using EdgeIdh.Signals.Beats;
using EdgeIdh.Simulation;

namespace EdgeIdh.Race;

internal static class Runners
{
    /// <summary>Gives each record's last state.</summary>
    public static double[] Ring(List<Pulses> records) => Time(passes: 10, () => records.SelectMany(record =>
    {
        var filter = new WaveFilter(new RingSettings());
        filter.Start(new Waves(Vector256.Create(record.Start, 1), Vector256.Create(record.Start, 5), Vector256.Create(record.Start, 9)), record.Start[0]);
        Array.ForEach(record.Beats, beat => filter.RunBeat(beat));
        return Pulses.State(filter.Z, filter.Waves);
    }));

    public static double[] MathNet(List<Pulses> records) => Time(passes: 1, () => records.SelectMany(record =>
    {
        var filter = new MathNetFilter(record.Start);
        Array.ForEach(record.Beats, filter.RunBeat);
        return filter.X;
    }));

    /// <summary>Gives the number of beats in each signal, every one of them graded.</summary>
    public static double[] Beats(double[][] signals, double rateHz) => Time(passes: 5, () => signals.Select(signal =>
    {
        (var detector, List<Beat> beats) = (new BeatDetector(Role.Ppg, rateHz), []);
        detector.Push(signal, beats);
        detector.Finish(beats);
        return (double)beats.Count;
    }));

    /// <summary>The whole monitor on ten minutes of five channels. All but the clean one turn bad after a minute, when every method is running.</summary>
    public static double[] Signal(string kind)
    {
        using var simulator = new Simulator(new SimulationSettings(Scenario.Stable, Seed: 1, Minutes: 40));
        List<double>[] clean = [.. simulator.Layout.Channels.Select(_ => new List<double>())];
        while (simulator.TryRead(out SampleBlock block))
        {
            for (int i = 0; i < clean.Length; i++)
                clean[i].AddRange(block[i]);
        }

        const int Length = 600_000, Lead = 60_000;
        var random = new Random(1);
        Func<List<double>, int, double> sample = kind switch
        {
            "clean" => (channel, i) => channel[i],
            "noise" => (channel, _) => channel[random.Next(Length)],
            "flat" => (channel, _) => channel[Lead],
            "zero" => (_, _) => 0,
            "fast" => (channel, i) => channel[(int)(i * 200 / simulator.Truth.HeartRateBpm)],
            _ => throw new ArgumentException($"There is no signal '{kind}'."),
        };
        double[][] channels = [.. clean.Select(channel => Enumerable.Range(0, Length).Select(i => i < Lead ? channel[i] : sample(channel, i)).ToArray())];
        return Time(passes: 1, () =>
        {
            double? rateBpm = null;
            var monitor = new SessionMonitor(simulator.Layout, new MonitorSettings(), output =>
            {
                if (output is Monitoring.Outputs.FeatureRow row)
                    rateBpm = row.HeartRateBpm;
            });
            monitor.Push(new SampleBlock(channels, Length));
            return [rateBpm ?? double.NaN];
        });
    }

    /// <summary>Processor seconds for one pass, after one that warms the caches and, where there is one, the compiler.</summary>
    private static double[] Time(int passes, Func<IEnumerable<double>> work)
    {
        double[] results = [.. work()];
        TimeSpan before = Environment.CpuUsage.TotalTime;
        for (int pass = 0; pass < passes; pass++)
            results = [.. work()];
        return [(Environment.CpuUsage.TotalTime - before).TotalSeconds / passes, .. results];
    }
}

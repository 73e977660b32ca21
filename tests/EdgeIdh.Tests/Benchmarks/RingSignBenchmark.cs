using EdgeIdh.Methods.Ring;
using EdgeIdh.Signals.Beats;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>How often the ring's sign appears in each kind of session. It was tuned on other seeds.</summary>
public sealed class RingSignBenchmark(ITestOutputHelper output)
{
    private const int FirstSeed = 500_000;
    private const int RateHz = 125;
    private const double WarningS = 600;
    private const double LeadsUpS = 3600;

    [Theory(Explicit = true)]
    [InlineData(SessionKind.Calm, 400)]
    [InlineData(SessionKind.Dip, 100)]
    [InlineData(SessionKind.GradualConstricting, 100)]
    [InlineData(SessionKind.GradualDilating, 100)]
    [InlineData(SessionKind.Sudden, 100)]
    public void The_sign_in_sessions_of_one_kind(SessionKind kind, int count)
    {
        SimulationSettings Session(int number) => new(Scenario.Random, FirstSeed + 1000 * (int)kind + number)
        {
            Kind = kind,
            RateHz = RateHz,
            Sensors = SensorSet.Ring,
            Pulse = number % 2 == 0 ? null : RealPatients.Pulses[number / 2 % RealPatients.Pulses.Length],
        };

        Result[] results = [.. Enumerable.Range(0, count).Select(Session).Select(Watch)];

        foreach (var group in results.GroupBy(result => result.HasRealPulse ? "real pulses" : "modelled pulses"))
        {
            output.WriteLine(
                $"{kind}, {group.Key}: seen in {group.Count(result => result.IsSeen)} of {group.Count()}, "
                + $"10 minutes ahead in {group.Count(result => result.IsSeenAhead)}; "
                + $"known {group.Average(result => result.KnownShare):P0} of the time.");
        }

        if (kind == SessionKind.Calm)
            Assert.InRange(results.Count(result => result.IsSeen), 0, count / 4);
    }

    /// <summary>In a session with a fall, only a sign in the hour before it counts.</summary>
    private static Result Watch(SimulationSettings settings)
    {
        var simulator = new Simulator(settings);
        double? fallS = simulator.Outcome.FallS;
        var detector = new BeatDetector(Role.Ring, RateHz);
        var cycles = new RingCycles(RateHz);
        var sign = new RingSign();
        List<Beat> beats = [];
        List<(double TimeS, double? Strength)> rows = [];
        while (simulator.TryRead(out SampleBlock block) && !(simulator.Truth.TimeS >= fallS))
        {
            beats.Clear();
            cycles.Push(block[0]);
            detector.Push(block[0], beats);
            foreach (RingCycle cycle in beats.Select(cycles.Close).OfType<RingCycle>())
                sign.Add(cycle);

            double timeS = simulator.Truth.TimeS;
            if (timeS % 5 == 0)
                rows.Add((timeS, sign.At(timeS)?.Strength));
        }

        double fromS = fallS - LeadsUpS ?? 0;
        double[] seenS = [.. rows.Where(row => row.Strength >= 1 && row.TimeS >= fromS).Select(row => row.TimeS)];
        return new Result(
            HasRealPulse: settings.Pulse is not null,
            IsSeen: seenS.Length > 0,
            IsSeenAhead: seenS.Any(timeS => timeS <= fallS - WarningS),
            KnownShare: (double)rows.Count(row => row.Strength is not null) / rows.Count);
    }

    private sealed record Result(bool HasRealPulse, bool IsSeen, bool IsSeenAhead, double KnownShare);
}

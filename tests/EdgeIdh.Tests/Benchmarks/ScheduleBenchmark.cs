using System.Text.Json;
using EdgeIdh.Monitoring;
using EdgeIdh.Research;
using EdgeIdh.Research.ClosedLoop;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>The cuff's schedule with a nurse in the loop, on seeds that played no part in choosing its rules.</summary>
public sealed class ScheduleBenchmark(ITestOutputHelper output)
{
    private const long FirstSeed = 8_000_000;

    // One session in eight of the population falls, which is too few to give each kind of fall a median.
    private static readonly (SessionKind Kind, int Sessions)[] Mix =
    [
        (SessionKind.Calm, 200),
        (SessionKind.Dip, 40),
        (SessionKind.GradualConstricting, 80),
        (SessionKind.GradualDilating, 50),
        (SessionKind.Sudden, 70),
    ];

    [Fact(Explicit = true)]
    public void Simulated_sessions_of_each_kind()
    {
        IEnumerable<SessionKind> kinds = Mix.SelectMany(each => Enumerable.Repeat(each.Kind, each.Sessions));
        Report(kinds.Select((kind, place) => Drawn(place) with { Kind = kind }), Kit.Finger, Kit.Everything);
    }

    [Fact(Explicit = true)]
    public void Real_courses_from_intensive_care() => Report(Following(RealPatients.IntensiveCareCourses));

    [Fact(Explicit = true)]
    public void Real_courses_from_dialysis() =>
        Report(Following(RealPatients.DialysisCourses.Where((_, place) => place % 6 == 0)));

    private static SimulationSettings Drawn(int place) => new(Scenario.Random, FirstSeed + place);

    private static IEnumerable<SimulationSettings> Following(IEnumerable<PressureCourse> courses) =>
        courses.Select((course, place) => Drawn(place) with { Course = course });

    private void Report(IEnumerable<SimulationSettings> sessions, params Kit[] kits)
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        var trial = ScheduleTrial.Run([.. sessions], new MonitorSettings(), kits, progress: null, cancellation);

        foreach (string sentence in ScheduleText.Sentences(trial))
            output.WriteLine(sentence);
        foreach (string[] row in ScheduleText.Rows(trial).Prepend(["", .. ScheduleText.Headings]))
            output.WriteLine($"| {string.Join(" | ", row)} |");
        output.WriteLine(JsonSerializer.Serialize(trial, ResearchJson.Default.ScheduleTrial));
        Assert.True(trial.Results[0].Late.MedianMin <= trial.FixedAtEqualReadings.Late.MedianMin);
    }
}

using System.Reflection;
using Xunit.v3;

[assembly: EdgeIdh.Tests.QuickRuns]

namespace EdgeIdh.Tests;

/// <summary>Keeps each of a thousand runs short. Without it, a mutant that survives costs about 15 s.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
internal sealed class QuickRunsAttribute : BeforeAfterTestAttribute
{
    private const string MutantFileVariable = "STRYKER_MUTANT_FILE";

    // Stryker cannot filter this runner's tests, so those whose names begin like this skip themselves.
    private static readonly string[] SlowTests =
    [
        "A_cuff_that_stops_the_pulse",
        "A_frozen_line",
        "A_machine_that_falls_silent",
        "A_machine_that_gives_only_readings",
        "A_machine_that_is_cleared",
        "A_machine_that_measures_each_half_hour",
        "A_pause_and_saline",
        "A_sensor_can_only",
        "A_shrinking_pulse",
        "A_sign_that_is_always_wrong",
        "A_simulated_session",
        "A_total_that_begins_again",
        "An_unusable_signal",
        "At_any_spacing",
        "The_time_before_and_after",
    ];

    private static readonly string? MutantFile = TakeMutantFile();

    // Stryker adds this field, in a namespace of its own, to the assembly that it mutates. Null before it has done so.
    private static readonly FieldInfo? ActiveMutant = Assembly
        .Load($"EdgeIdh.{Environment.GetEnvironmentVariable("Mutated")}")
        .GetTypes()
        .SingleOrDefault(type => type.Name == "MutantControl")
        ?.GetField("ActiveMutant");

    public override void Before(MethodInfo methodUnderTest, IXunitTest test)
    {
        bool isSlow = SlowTests.Any(start => methodUnderTest.Name.StartsWith(start, StringComparison.Ordinal));
        Assert.SkipWhen(isSlow, "It is too slow to run for each mutant.");
        if (MutantFile is not null)
            ActiveMutant?.SetValue(null, BitConverter.ToInt32(File.ReadAllBytes(MutantFile)));
    }

    /// <summary>
    /// Stryker writes the mutant's number to this file, and the mutated code would read it at every expression. Reading
    /// it once for each test is three times as fast.
    /// </summary>
    private static string? TakeMutantFile()
    {
        string? path = Environment.GetEnvironmentVariable(MutantFileVariable);
        Environment.SetEnvironmentVariable(MutantFileVariable, null);
        return path;
    }
}

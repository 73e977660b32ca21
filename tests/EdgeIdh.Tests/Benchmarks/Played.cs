using System.Text;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>What a chair published of one simulated four-hour session, for benchmarks to play again under other names.</summary>
internal static class Played
{
    private static readonly Lazy<Output[]> Recorded = new(() =>
    {
        using var feed = SimulatedSession.Feed(new Simulator(new SimulationSettings(Scenario.GradualIdh, Seed: 1) { RateHz = 250 }));
        return [.. Bench.Run(feed, new MonitorSettings()).Where(output => output is FeatureRow or SessionEvent)];
    });

    public static Output[] Outputs => Recorded.Value;

    /// <summary>Each row of features, from the member after <c>time</c> to the closing brace.</summary>
    public static string[] FeatureTails() => [.. Outputs.OfType<FeatureRow>().Select(TailOf)];

    private static string TailOf(FeatureRow row)
    {
        string json = Encoding.UTF8.GetString(Payloads.Numbered("s", 1, default, row).Payload);
        return json[json.IndexOf("\"time_s\"", StringComparison.Ordinal)..];
    }
}

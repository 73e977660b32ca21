using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Support;

internal static class PublishedSession
{
    /// <summary>The features and events that a chair with every sensor publishes of a simulated session.</summary>
    /// <param name="hasHistory">Without one, the patient is new to the unit.</param>
    public static Message[] Of(SimulationSettings simulation, string session, DateTimeOffset started, bool hasHistory)
    {
        var simulator = new Simulator(simulation with { RateHz = 250 });
        using ISessionFeed feed = hasHistory
            ? SimulatedSession.Feed(simulator)
            : SimulatedSession.Feed(simulator, () => new StartCommand($"new-{simulation.Seed}"));
        IEnumerable<Output> outputs = Bench.Run(feed).Where(output => output is FeatureRow or SessionEvent);
        Message Published(Output output, int earlier) =>
            Payloads.Numbered(session, earlier + 1, started.AddSeconds(output.TimeS), output);

        return [.. outputs.Select(Published)];
    }
}

using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Tests.Safety;

/// <summary>The safety core with no analysis, as it runs while a chair recovers. It has one channel.</summary>
internal sealed class CoreBench
{
    private readonly double _rateHz;

    public CoreBench(Role role = Role.Ppg, double rateHz = 1)
    {
        _rateHz = rateHz;
        var layout = new SignalLayout(rateHz, [new Channel(role, role.Name(), "")]);
        Core = new SafetyCore(layout, new AlarmSettings(), AccessType.Unknown, Outputs.Add);
    }

    public SafetyCore Core { get; }

    public List<Output> Outputs { get; } = [];

    /// <summary>Each change of an alarm, as its time and its new state.</summary>
    public string[] Log => [.. Outputs.OfType<AlarmChanged>().Select(change => $"{change.TimeS} {change.State}")];

    /// <summary>Null with none. It fails with more than one.</summary>
    public ActiveAlarm? OnlyAlarm => Core.Alarms.Active.SingleOrDefault();

    public CoreBench Give(params double[] samples) =>
        Take(new SessionInput(new SampleBlock([samples], samples.Length)));

    public CoreBench Hold(double value, double forS) => Give([.. Enumerable.Repeat(value, (int)(forS * _rateHz))]);

    public CoreBench Wait(double forS) => Hold(double.NaN, forS);

    public CoreBench Lose(int samples) => Take(new SessionInput(SampleBlock.Gap(samples)));

    public CoreBench Do(JournalEntry entry) => Take(SessionInput.Of(entry));

    private CoreBench Take(SessionInput input)
    {
        Core.Take(input);
        return this;
    }
}

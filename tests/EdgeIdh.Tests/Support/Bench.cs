using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Support;

/// <summary>A monitor on the bench: signals given as functions of time, and every output kept.</summary>
internal sealed class Bench
{
    private readonly double _rateHz;
    private readonly Func<double, double>[] _signals;

    public Bench(double rateHz, params (Role Role, Func<double, double> At)[] signals)
        : this(new MonitorSettings(), rateHz, signals)
    {
    }

    public Bench(MonitorSettings settings, double rateHz, params (Role Role, Func<double, double> At)[] signals)
    {
        _rateHz = rateHz;
        _signals = [.. signals.Select(signal => signal.At)];
        Channel[] channels = [.. signals.Select(signal => new Channel(signal.Role, signal.Role.Name(), ""))];
        Monitor = new SessionMonitor(new SignalLayout(rateHz, channels), settings, Outputs.Add);
    }

    public SessionMonitor Monitor { get; }

    public List<Output> Outputs { get; } = [];

    public List<FeatureRow> Rows => [.. Outputs.OfType<FeatureRow>()];

    public static List<Output> Run(ISessionFeed feed, MonitorSettings? settings = null, double? untilS = null)
    {
        List<Output> outputs = [];
        SessionRun.Run(feed, new SessionMonitor(feed.Layout, settings ?? new MonitorSettings(), outputs.Add), untilS, null, CancellationToken.None);
        return outputs;
    }

    /// <summary>An output with every bit of every number showing.</summary>
    public static string Bits(Output output) =>
        $"{output.GetType().Name} {string.Join(' ', output.Fields().Select(field => field.Text ?? (field.IsKnown ? $"{field.Number:R}" : "?")))}";

    public Bench To(double timeS)
    {
        long first = Monitor.Samples;
        int length = (int)(Math.Round(timeS * _rateHz) - first);
        Monitor.Push(new SampleBlock([.. _signals.Select(at => Enumerable.Range(0, length).Select(i => at((first + i) / _rateHz)).ToArray())], length));
        return this;
    }

    public Bench Do(JournalEntry command)
    {
        Monitor.Apply(command);
        return this;
    }

    public Bench Cuff(double timeS, double systolicMmHg) => To(timeS).Do(new CuffCommand(systolicMmHg));

    public FeatureRow RowAt(double timeS) => Rows.Single(row => row.TimeS == timeS);

    public List<AlarmChanged> Changes(Alarm alarm) => [.. Outputs.OfType<AlarmChanged>().Where(change => change.Alarm == alarm)];

    public ActiveAlarm? Active(Alarm alarm) => Monitor.Alarms.Active.SingleOrDefault(active => active.Alarm == alarm);
}

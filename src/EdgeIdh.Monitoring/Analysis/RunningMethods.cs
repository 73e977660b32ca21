using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>A session's methods. It gives each what it has declared, behind a fence of its own.</summary>
internal sealed class RunningMethods
{
    private const string Failed = "It was stopped by a fault in the software.";

    private readonly MethodList _list;
    private readonly Entry[] _entries;
    private readonly Dictionary<Role, Fenced<IMethod>[]> _takers;

    public RunningMethods(MethodList list, IMethodHost host, FaultWatch faults)
    {
        _list = list;
        _entries = [.. list.All.Select(definition => Start(definition, host, faults))];
        _takers = host.Layout.Channels.ToDictionary(channel => channel.Role, channel => TakersOf(channel.Role));
    }

    /// <summary>The first method that is of a type. If there is none, it is not running.</summary>
    public Fenced<T> Find<T>() where T : class =>
        _entries.Select(entry => entry.Method.As<T>()).FirstOrDefault(method => method.IsRunning);

    public IEnumerable<Fenced<IMethod>> Running(Func<MethodDefinition, bool> isWanted) =>
        _entries.Where(entry => entry.Method.IsRunning && isWanted(entry.Definition)).Select(entry => entry.Method);

    public void Push(Role role, ReadOnlySpan<double> samples)
    {
        foreach (Fenced<IMethod> method in _takers[role])
            method.Run(new Signal(role, samples), static (method, signal) => method.Push(signal.Role, signal.Samples));
    }

    public void Tick(double timeS)
    {
        foreach (Entry entry in _entries)
            entry.Method.Run(timeS, static (method, timeS) => method.Tick(timeS));
    }

    public void Add(Role role, Beat beat)
    {
        foreach (Fenced<IMethod> method in _takers[role])
            method.Run((role, beat), static (method, found) => method.Add(found.role, found.beat));
    }

    public void ReviewReadings(IReadOnlyList<CuffVerdict> verdicts)
    {
        foreach (Entry entry in _entries)
            entry.Method.Run(verdicts, static (method, verdicts) => method.ReviewReadings(verdicts));
    }

    /// <summary>Every method's columns. Call it once for each row.</summary>
    public NamedValues Write(double timeS)
    {
        NamedValues row = _list.NewColumns();
        foreach (Entry entry in _entries)
        {
            entry.Method.Run((timeS, row), static (method, now) => method.Write(now.timeS, now.row));
            if (!entry.Method.HasFailed)
                continue;

            // It may have written some of them before it threw.
            foreach (Column column in entry.Definition.Columns)
                row[column.Name] = double.NaN;
        }

        return row;
    }

    public MethodStatus[] Statuses() => Array.ConvertAll(_entries, StatusOf);

    private static Entry Start(MethodDefinition definition, IMethodHost host, FaultWatch faults)
    {
        if (definition.WhyUnavailable(host.Layout, host.Settings) is { } why)
            return new Entry(definition, Method: default, why);

        Fenced<IMethod> method = faults.Make($"the {definition.Name} method", () => definition.Create(host));
        return new Entry(definition, method, WhyUnavailable: null);
    }

    private static MethodStatus StatusOf(Entry entry)
    {
        string name = entry.Definition.Name;
        return entry.Method.Peek(method => new MethodStatus(name, method.Status.Ran, method.Status.Reason))
            ?? new MethodStatus(name, Ran: false, entry.WhyUnavailable ?? Failed);
    }

    private Fenced<IMethod>[] TakersOf(Role role) =>
        [.. _entries.Where(entry => entry.Definition.Takes(role)).Select(entry => entry.Method)];

    private sealed record Entry(MethodDefinition Definition, Fenced<IMethod> Method, string? WhyUnavailable);

    private readonly ref struct Signal(Role role, ReadOnlySpan<double> samples)
    {
        public Role Role { get; } = role;

        public ReadOnlySpan<double> Samples { get; } = samples;
    }
}

using EdgeIdh.Methods;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;

namespace EdgeIdh.Tests.Monitoring;

/// <summary>A method that the product knows nothing of. It gives the seconds of PPG that it has seen.</summary>
internal sealed class SixthMethod(IMethodHost host, long throwsAtSample) : IMethod
{
    public const string Column = "ppg_seen_s";

    private long _samples;

    public (bool Ran, string Reason) Status => (_samples > 0, $"It saw {_samples} samples.");

    /// <summary>Settings in which it is registered.</summary>
    public static MonitorSettings Registered(long throwsAtSample = long.MaxValue) =>
        new() { Methods = MethodList.BuiltIn.With(Definition(throwsAtSample)) };

    public static MethodDefinition Definition(long throwsAtSample = long.MaxValue) =>
        new("sixth", host => new SixthMethod(host, throwsAtSample)) { Needs = [Role.Ppg], Columns = [new(Column)] };

    public void Push(Role role, ReadOnlySpan<double> samples)
    {
        _samples += samples.Length;
        if (_samples > throwsAtSample)
            throw new InvalidOperationException("The sixth method has a bug.");
    }

    public void Write(double timeS, NamedValues row) => row[Column] = _samples / host.Layout.RateHz;
}

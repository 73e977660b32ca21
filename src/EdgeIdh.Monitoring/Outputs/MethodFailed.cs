using EdgeIdh.Contracts;

namespace EdgeIdh.Monitoring.Outputs;

/// <summary>
/// A part of the analysis threw, and is off from now on. The core has no log, so the host writes this to its own.
/// </summary>
/// <param name="Part">In words, such as "the ring method".</param>
public sealed record MethodFailed(double TimeS, string Part, Exception Error) : Output(TimeS)
{
    public override Field[] Fields() => [new("time_s", TimeS), new("part", Part), new("error", Error.GetType().Name)];
}

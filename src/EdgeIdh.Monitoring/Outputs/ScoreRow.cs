using EdgeIdh.Contracts;

namespace EdgeIdh.Monitoring.Outputs;

/// <summary>A researcher's own score, at the time when it reached the chair. No chair publishes it.</summary>
public sealed record ScoreRow(double TimeS, string Name, double Value) : Output(TimeS)
{
    public override Field[] Fields() => [new("time_s", TimeS), new("name", Name), new("value", Value)];
}

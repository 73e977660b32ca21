using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>What counts as a fall. Each is the first systolic pressure of its kind in a session.</summary>
public enum EndPoint
{
    /// <summary>Under the patient's own limit, which is Nadir90/100 unless a nurse set another.</summary>
    Limit,
    Nadir90,
    Nadir100,

    /// <summary>20 mmHg or more under the reading before dialysis.</summary>
    Drop20,
    Drop30,
}

/// <summary>What to make of saline, a lowered or stopped ultrafiltration, or a reclined chair before a fall.</summary>
public enum InterventionRule
{
    /// <summary>Nobody knows whether it prevented a fall, so the minutes round it are not scored.</summary>
    LeaveOut,

    /// <summary>The nurse is taken to have been right: it ends the session as a fall would.</summary>
    AsFall,
    Ignore,
}

/// <summary>How a moment gets its label: whether this end point came within this horizon.</summary>
public sealed record Labelling(EndPoint EndPoint, double HorizonS, InterventionRule Interventions)
{
    /// <summary>Our choice of how long an intervention goes on hiding what would have happened.</summary>
    internal const double AfterInterventionS = 1800;

    /// <summary>What the fused risk forecasts.</summary>
    public static Labelling Usual { get; } = new(EndPoint.Limit, ForecastModel.HorizonS, InterventionRule.LeaveOut);

    public static Labelling UsualForTables { get; } =
        new(EndPoint.Nadir90, CuffModel.HorizonS, InterventionRule.LeaveOut);

    /// <summary>The pressure under which a session has fallen.</summary>
    internal double FallsUnderMmHg(double limitMmHg, double firstMmHg) => EndPoint switch
    {
        EndPoint.Nadir90 => 90,
        EndPoint.Nadir100 => 100,
        EndPoint.Drop20 => Math.BitIncrement(firstMmHg - 20),
        EndPoint.Drop30 => Math.BitIncrement(firstMmHg - 30),
        _ => limitMmHg,
    };

    /// <summary>"a pressure under 90".</summary>
    internal string DescribeFall() => EndPoint switch
    {
        EndPoint.Nadir90 => "a pressure under 90",
        EndPoint.Nadir100 => "a pressure under 100",
        EndPoint.Drop20 => "a pressure 20 or more under the first",
        EndPoint.Drop30 => "a pressure 30 or more under the first",
        _ => "a pressure under the patient's limit",
    };
}

using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>A researcher's own score, at the time when it reached the chair.</summary>
internal readonly record struct LiveScore(double TimeS, string Name, double Value);

/// <summary>All that is kept of a session's run through the monitor. It holds for any model and any labelling.</summary>
/// <param name="Patient">Empty if nothing names one.</param>
internal sealed record ObservedSession(string Name, string Patient, bool Simulated, Observation[] Rows)
{
    /// <summary>Null for a session that was simulated on the spot.</summary>
    public string? SignalPath { get; init; }

    /// <summary>A simulated session's true pressure each second; empty to go by what was measured.</summary>
    public (double TimeS, double MmHg)[] Truth { get; init; } = [];

    /// <summary>In order of time, and without those that were withdrawn.</summary>
    public double[] InterventionsS { get; init; } = [];

    /// <summary>In order of time.</summary>
    public LiveScore[] LiveScores { get; init; } = [];

    public LabelledSession Label(Labelling labelling) => new(this, labelling);
}

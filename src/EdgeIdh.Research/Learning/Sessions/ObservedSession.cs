using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>
/// All that is kept of a session's run through the monitor. It holds for any model and any labelling.
/// </summary>
/// <param name="Patient">Empty if nothing names one.</param>
internal sealed record ObservedSession(string Name, string Patient, bool Simulated, Observation[] Rows)
{
    /// <summary>Null for a session that was simulated on the spot.</summary>
    public string? SignalPath { get; init; }

    /// <summary>A simulated session's true pressure each second; empty to go by what was measured.</summary>
    public (double TimeS, double MmHg)[] Truth { get; init; } = [];

    /// <summary>In order of time, and without those that were withdrawn.</summary>
    public double[] InterventionsS { get; init; } = [];

    /// <summary>Researchers' own, in the order that they reached the chair.</summary>
    public ScoreRow[] LiveScores { get; init; } = [];

    /// <summary>With none, nothing says whether the pressure fell, so the session has no labels.</summary>
    public bool HasPressures => Rows.Any(row => !double.IsNaN(row.CuffMmHg) || row.HasMeasuredPressure);

    public LabelledSession Label(Labelling labelling) => new(this, labelling);
}

namespace EdgeIdh.Contracts.Measurements;

public enum Verdict
{
    Unchecked,
    Accepted,
    Rejected,
}

/// <summary>A nurse's word on a reading, which outranks the rules.</summary>
public enum CuffOverride
{
    /// <summary>Use it in the fit.</summary>
    Include,

    /// <summary>It was measured, but leave it out of the fit.</summary>
    Exclude,

    /// <summary>It was never measured: a slip in typing, or the wrong chair.</summary>
    Withdraw,
}

/// <summary>What the rules made of a reading, and why. Numbers that do not apply are NaN.</summary>
public sealed record CuffVerdict(CuffReading Reading, Verdict Verdict, string Reason)
{
    /// <summary>The reading's place in the session, from 1.</summary>
    public int Number { get; init; }

    /// <summary>Which of the paper's four rules rejected it.</summary>
    public int? Rule { get; init; }

    public CuffOverride? Override { get; init; }

    public double LineMmHg { get; init; } = double.NaN;

    /// <summary>Of the fit that includes this reading, as are the residual and R².</summary>
    public double Gradient { get; init; } = double.NaN;

    public double ResidualMmHg { get; init; } = double.NaN;

    public double R2 { get; init; } = double.NaN;

    /// <summary>The continuous estimate just before this reading was used.</summary>
    public double EstimateMmHg { get; init; } = double.NaN;

    /// <summary>The paper's measure: the estimate's mean absolute error at accepted readings. Null with none.</summary>
    public static double? MeanErrorMmHg(IEnumerable<CuffVerdict> verdicts) => verdicts
        .Where(verdict => verdict is { Verdict: Verdict.Accepted, EstimateMmHg: not double.NaN })
        .Average(verdict => (double?)Math.Abs(verdict.EstimateMmHg - verdict.Reading.SystolicMmHg));
}

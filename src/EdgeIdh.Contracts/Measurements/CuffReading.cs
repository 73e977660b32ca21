namespace EdgeIdh.Contracts.Measurements;

/// <summary>One cuff measurement.</summary>
/// <param name="TimeS">Seconds from the session's first sample; zero or less is before dialysis.</param>
public readonly record struct CuffReading(double TimeS, double SystolicMmHg, double? DiastolicMmHg = null)
{
    public const double LowestSystolicMmHg = 30;
    public const double HighestSystolicMmHg = 300;

    public double? PulseBpm { get; init; }

    /// <summary>Why no patient could have these pressures, or null if one could.</summary>
    public static string? Impossibility(double systolicMmHg, double? diastolicMmHg)
    {
        if (systolicMmHg is not (>= LowestSystolicMmHg and <= HighestSystolicMmHg))
            return $"systolic {systolicMmHg} is outside {LowestSystolicMmHg} to {HighestSystolicMmHg} mmHg";
        if (diastolicMmHg is not (null or > 0))
            return $"diastolic {diastolicMmHg} is not above 0 mmHg";
        if (systolicMmHg <= diastolicMmHg)
            return $"systolic {systolicMmHg} is not above diastolic {diastolicMmHg}";
        return null;
    }

    public override string ToString() =>
        DiastolicMmHg is null ? $"{SystolicMmHg:0.#}" : $"{SystolicMmHg:0.#}/{DiastolicMmHg:0.#}";
}

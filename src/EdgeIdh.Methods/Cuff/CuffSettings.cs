using System.ComponentModel.DataAnnotations;

namespace EdgeIdh.Methods.Cuff;

public enum CuffRules
{
    /// <summary>The paper's rules with our guards, for use beside a patient.</summary>
    Guarded,

    /// <summary>Stewart 2023 as published, for comparison.</summary>
    Paper,
}

public sealed record CuffSettings
{
    public CuffRules Rules { get; set; }

    /// <summary>
    /// Blood moved by one roller pulse: half a turn of a two-roller pump, which is about 5 mL with 8 mm tubing.
    /// </summary>
    [Range(0.5, 20)]
    public double PumpStrokeMl { get; set; } = 5;

    /// <summary>
    /// Guarded rules: a reading this far from what the line pressure implies is rejected. Our choice.
    /// </summary>
    [Range(8.0, 50)]
    public double OutlierMmHg { get; set; } = 12;
}

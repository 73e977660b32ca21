namespace EdgeIdh.Methods;

/// <summary>Continuous systolic pressure, with 90% prediction bounds (NaN until there are enough readings).</summary>
public readonly record struct PressureEstimate(double SystolicMmHg, double LowerMmHg, double UpperMmHg);

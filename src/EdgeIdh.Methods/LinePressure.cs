namespace EdgeIdh.Methods;

/// <summary>The arterial line's mean. Two compare only if they are of one setting of the pump.</summary>
public readonly record struct LinePressure(double MmHg, int PumpSetting);

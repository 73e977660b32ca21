namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// The systolic pressure under which this patient is low: the nurse's own figure, or else the usual rule's.
/// </summary>
internal sealed class PressureLimit(AlarmSettings settings, ReadingLog readings)
{
    private const double HypertensiveMmHg = 160;

    public double? SetByNurseMmHg { get; set; }

    public double MmHg => SetByNurseMmHg ?? ByRuleMmHg;

    private double ByRuleMmHg => readings.PreDialysis?.SystolicMmHg >= HypertensiveMmHg
        ? settings.LowSystolicIfHypertensiveMmHg
        : settings.LowSystolicMmHg;
}

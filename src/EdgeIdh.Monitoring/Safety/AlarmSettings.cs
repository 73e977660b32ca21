using System.ComponentModel.DataAnnotations;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety;

public sealed record AlarmSettings
{
    /// <summary>With the next, the limit of <see cref="Nadir"/>.</summary>
    [Range(LimitsCommand.LowestMmHg, LimitsCommand.HighestMmHg)]
    public double LowSystolicMmHg { get; set; } = Nadir.UsualLimitMmHg;

    /// <summary>The limit for a patient whose pre-dialysis systolic pressure was 160 or more.</summary>
    [Range(LimitsCommand.LowestMmHg, LimitsCommand.HighestMmHg)]
    public double LowSystolicIfHypertensiveMmHg { get; set; } = Nadir.LimitAfterHighStartMmHg;

    /// <summary>The usual half hour between readings, with five minutes' grace.</summary>
    [Range(300.0, 7200)]
    public double CuffOverdueS { get; set; } = 2100;

    /// <summary>The longest wait for the next reading after one whose <c>cuff_risk</c> is high.</summary>
    [Range(300.0, 7200)]
    public double CuffAtRiskS { get; set; } = 900;

    /// <summary>
    /// Makes the schedule fixed: a reading is due at each multiple of this, and no sensor, estimate or risk asks for
    /// another. A low reading is still checked again. With null, the schedule follows the patient.
    /// </summary>
    [Range(300.0, 7200)]
    public double? CuffFixedS { get; set; }

    /// <param name="startMmHg">The systolic pressure before dialysis, if it is known.</param>
    public double LimitMmHg(double? startMmHg) =>
        startMmHg >= Nadir.HighStartMmHg ? LowSystolicIfHypertensiveMmHg : LowSystolicMmHg;
}

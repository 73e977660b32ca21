using System.ComponentModel.DataAnnotations;

namespace EdgeIdh.Methods.Feedback;

public sealed record FeedbackSettings
{
    /// <summary>
    /// n in "compliance goes as the radius to the n": 2 if distensibility is constant, 3 for a thin elastic wall.
    /// </summary>
    [Range(1.0, 4)]
    public double ComplianceExponent { get; set; } = 2;
}

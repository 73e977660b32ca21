using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.Ring;

namespace EdgeIdh.Methods;

/// <summary>Each method's own settings, under its name.</summary>
public record MethodSettings
{
    public RingSettings Ring { get; set; } = new();

    public CuffSettings Cuff { get; set; } = new();

    /// <summary>
    /// True for a monitor's PPG, whose automatic gain makes the methods that read its size unavailable. False for
    /// one whose gain is fixed. With null, the signal decides.
    /// </summary>
    public bool? PpgAutoScaled { get; set; }

    public FeedbackSettings Feedback { get; set; } = new();
}

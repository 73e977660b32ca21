using System.ComponentModel.DataAnnotations;

namespace EdgeIdh.Methods.Ring;

/// <summary>The ring method's choices. The tube and the widest wave are from Ansari 2017; the rest are ours.</summary>
public sealed record RingSettings
{
    /// <summary>
    /// The filter's steps in each beat, whatever the signal's rate. The ring passes nothing over 10 Hz, so more steps
    /// would only repeat what these say. Only a simulation that has no use for the fit lowers it.
    /// </summary>
    [Editable(false)]
    public int StepsPerBeat { get; set; } = 192;

    [Range(1, 64)]
    public int AveragedBeats { get; set; } = 16;

    /// <summary>ε: how far the taut string may stray from a beat that spans 0 to 1.</summary>
    [Range(0.01, 0.25)]
    public double TubeRadius { get; set; } = 0.05;

    /// <summary>
    /// The ring's amplifier passes no narrower wave. At the paper's 0.01 a spare Gaussian becomes a spike that no step
    /// of the filter can follow, and rounding decides where it goes.
    /// </summary>
    [Range(0.005, 0.06)]
    public double NarrowestWaveRad { get; set; } = 0.06;

    [Range(0.1, 0.6)]
    public double WidestWaveRad { get; set; } = 0.3;
}

using System.ComponentModel.DataAnnotations;

namespace EdgeIdh.Methods.Ring;

/// <summary>The ring method's choices. The tube and the width limits are from Ansari 2017; the rest are ours.</summary>
public sealed record RingSettings
{
    /// <summary>The rate that the filter runs at, whatever the signal's. Only bulk simulation lowers it.</summary>
    [Editable(false)]
    public double FilterRateHz { get; set; } = 1000;

    [Range(1, 64)]
    public int AveragedBeats { get; set; } = 16;

    /// <summary>ε: how far the taut string may stray from a beat that spans 0 to 1.</summary>
    [Range(0.01, 0.25)]
    public double TubeRadius { get; set; } = 0.05;

    [Range(0.005, 0.03)]
    public double NarrowestWaveRad { get; set; } = 0.01;

    [Range(0.1, 0.6)]
    public double WidestWaveRad { get; set; } = 0.3;
}

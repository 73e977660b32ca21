namespace EdgeIdh.Signals.Beats;

/// <summary>A wave that may be a beat. Its sizes are in the signal's unit.</summary>
/// <param name="Mark">The trace index that beats are lined up on: the steepest rise, or the R peak.</param>
/// <param name="Peak">The trace index of the peak.</param>
/// <param name="Strength">How much the wave stands out as a beat of its kind.</param>
/// <param name="Height">How tall the wave is.</param>
internal readonly record struct Candidate(double Mark, double Peak, double Strength, double Height)
{
    /// <summary>Of an ECG's wave: high for a narrow one, whatever its size.</summary>
    public double Sharpness => Strength / Height;
}

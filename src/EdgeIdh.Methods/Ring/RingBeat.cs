namespace EdgeIdh.Methods.Ring;

/// <summary>One cycle of the ring's pulse, at even steps of phase.</summary>
/// <param name="Average">The mean of the latest beats, from 0 to 1.</param>
/// <param name="Residual">What the taut string leaves of it.</param>
/// <param name="Waves">The four Gaussians, in order from the steepest rise. Their sum fits the residual.</param>
public sealed record RingBeat(
    IReadOnlyList<double> Average, IReadOnlyList<double> Residual, IReadOnlyList<IReadOnlyList<double>> Waves);

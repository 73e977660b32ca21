namespace EdgeIdh.Methods;

/// <summary>
/// A change that a method has seen and that may mean a fall of pressure. It is unproved, so by itself it can only bring
/// the next cuff reading forward.
/// </summary>
/// <param name="Strength">
/// 0 is as at this patient's start, 1 is worth a cuff reading, and 2 is twice that change. It is under 0 for a change
/// the other way.
/// </param>
/// <param name="Reason">A phrase for a nurse, in lower case: "finger pulse down to 60% of the start".</param>
public readonly record struct Sign(double Strength, string Reason)
{
    /// <summary>For a size that shrinks as the pressure falls. Each equal ratio adds as much strength.</summary>
    /// <param name="share">The size, as a share of what it was at the start.</param>
    /// <param name="shareWorthAReading">The share at which the strength is 1.</param>
    public static Sign OfShrinking(string subject, double share, double shareWorthAReading)
    {
        string side = share < 1 ? "down to" : "at";
        double strength = Math.Log(share) / Math.Log(shareWorthAReading);
        return new Sign(strength, $"{subject} {side} {100 * share:0}% of the start");
    }
}

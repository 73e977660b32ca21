namespace EdgeIdh.Simulation;

/// <summary>Something that sets in smoothly, holds, and passes off as it came. The default never happens.</summary>
internal readonly record struct Spell(double FromS, double SetsInS, double HoldsS)
{
    /// <summary>From 0, before and after, to 1 while it holds.</summary>
    public double ShareAt(double timeS)
    {
        double untilS = FromS + 2 * SetsInS + HoldsS;
        if (timeS <= FromS || timeS >= untilS)
            return 0;

        double progress = Math.Min(1, Math.Min(timeS - FromS, untilS - timeS) / SetsInS);
        return progress * progress * (3 - 2 * progress);
    }
}

using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Comparing;

/// <summary>What a comparison shows.</summary>
public enum Conclusion
{
    /// <summary>The sessions cannot answer the question.</summary>
    None,

    /// <summary>Any gain could be chance. That does not show that there is none.</summary>
    NotShown,
    Helps,
}

internal static class Conclusions
{
    /// <param name="isFair">The labels are true, and no model that is compared was fitted to them.</param>
    /// <param name="gains">All must be clear of zero.</param>
    public static Conclusion From(bool isFair, int patientsWhoFell, params IReadOnlyList<Interval> gains)
    {
        bool areKnown = gains.Count > 0 && gains.All(gain => double.IsFinite(gain.Lower));
        if (!isFair || !areKnown || patientsWhoFell < Interval.LeastPatientsWhoFell)
            return Conclusion.None;
        return gains.All(gain => gain.Lower > 0) ? Conclusion.Helps : Conclusion.NotShown;
    }
}

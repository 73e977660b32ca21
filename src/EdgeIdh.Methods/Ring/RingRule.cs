namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The paper's alarm: one instance a minute, and two at risk in a row. A minute with no clean signal counts for neither
/// side.
/// </summary>
public sealed class RingRule(RingClassifier classifier)
{
    private int _minutesAtRisk;
    private double _scoredMinute = -1;
    private double _score;

    /// <summary>
    /// Call with each row of features, in order. Gives this minute's score and whether the rule holds.
    /// </summary>
    public (double Score, bool Holds)? Step(double timeS, RingFeatures? features)
    {
        if (features is not { } ring)
            return null;

        double minute = Math.Floor(timeS / 60);
        if (minute > _scoredMinute)
        {
            _scoredMinute = minute;
            _score = classifier.Score([ring.First, ring.Second, ring.Third, ring.Fourth]);
            _minutesAtRisk = _score > 0 ? _minutesAtRisk + 1 : 0;
        }

        return (_score, _minutesAtRisk >= 2);
    }
}

namespace EdgeIdh.Methods.Cuff;

/// <summary>
/// The paper's rules with our guards. Alone they reject good readings when line pressure is steady, never recover from
/// a true shift, pass a wild reading that bends the fit to itself, and take a change of pump speed for one of pressure.
/// </summary>
internal sealed class GuardedRules(CuffSettings settings) : PaperRules
{
    private const double RepeatWithinS = 300;
    private const double RepeatAgreesMmHg = 8;
    private const double LeastSpanMmHg = 15;
    private const double WitnessWithinS = 600;
    private const double WitnessAgreesMmHg = 15;

    // Our error model: a cuff's own scatter, and how fast the line's offset wanders.
    private const double CuffVarianceMmHg2 = 4 * 4;
    private const double DriftMmHg2PerS = 3.0 * 3.0 / 1800;
    private const double Normal95 = 1.645;

    private CuffPoint? _rejected;
    private CuffPoint? _witness;

    // The offset, filtered over the accepted readings. One reading's own error should not condemn the next.
    private double _offsetMmHg;
    private double _offsetVarianceMmHg2;

    // How far apart the kept readings' line pressures lie.
    private double _spanMmHg;

    private bool SpansEnough => IsFounded && _spanMmHg >= LeastSpanMmHg;

    public override PressureEstimate? Estimate(double timeS, double lineMmHg, int pumpSetting) =>
        Anchor?.PumpSetting == pumpSetting ? base.Estimate(timeS, lineMmHg, pumpSetting) : null;

    public override Ruling Judge(CuffPoint point)
    {
        if (Anchor is { } anchor && anchor.PumpSetting != point.PumpSetting)
        {
            Keep(point);
            return Ruling.Accept("The pump's speed has changed, so the fit starts again from this reading.", fit: null);
        }

        Ruling ruling = Weigh(point);
        if (!ruling.IsAccepted && _rejected is { } earlier && Confirms(point, earlier))
        {
            StartAgain();
            string confirmed = $"It confirms the rejected reading of {earlier.SystolicMmHg:0.#}";
            ruling = Ruling.Accept($"{confirmed}, so the fit starts again from here.", ruling.Fit);
        }

        if (ruling.IsAccepted)
            Keep(point);
        else
            _rejected = point;
        return ruling;
    }

    public override void NoteUnchecked(CuffPoint point) => _witness = point;

    public override void Keep(CuffPoint point)
    {
        if (Anchor is { } anchor && anchor.PumpSetting == point.PumpSetting)
        {
            double priorMmHg2 = _offsetVarianceMmHg2 + DriftMmHg2PerS * (point.TimeS - anchor.TimeS);
            double gain = priorMmHg2 / (priorMmHg2 + CuffVarianceMmHg2);
            _offsetMmHg += gain * (point.OffsetMmHg - _offsetMmHg);
            _offsetVarianceMmHg2 = (1 - gain) * priorMmHg2;
        }
        else
        {
            StartAgain();
            _offsetMmHg = point.OffsetMmHg;
            _offsetVarianceMmHg2 = CuffVarianceMmHg2;
        }

        _rejected = null;
        base.Keep(point);
        _spanMmHg = Kept.Max(kept => kept.LineMmHg) - Kept.Min(kept => kept.LineMmHg);
    }

    // Three readings can line up by luck, so the bounds are never narrower than two cuff errors and the drift.
    protected override double MarginMmHg(double timeS, double lineMmHg)
    {
        double leastMmHg = Normal95 * Math.Sqrt(2 * CuffVarianceMmHg2 + DriftMmHg2PerS * (timeS - Anchor!.Value.TimeS));
        bool trustsFit = SpansEnough && Kept.Count > FoundingReadings;
        return trustsFit ? Math.Max(leastMmHg, base.MarginMmHg(timeS, lineMmHg)) : leastMmHg;
    }

    protected override Ruling Weigh(CuffPoint point)
    {
        Ruling paper = base.Weigh(point);
        if (Anchor is null)
            return RejectionByWitness(point) ?? paper;

        double distanceMmHg = point.OffsetMmHg - _offsetMmHg;
        bool isOutlier = Math.Abs(distanceMmHg) >= settings.OutlierMmHg;
        bool paperRejects = SpansEnough && !paper.IsAccepted;
        if (paperRejects && (isOutlier || Math.Abs(distanceMmHg) >= LargestResidualMmHg))
            return paper;

        string distance = $"{Describe(distanceMmHg)} the {point.LineMmHg + _offsetMmHg:0} that line pressure implies";
        return isOutlier
            ? Ruling.Reject(3, $"It is {distance}; {Doubted(settings.OutlierMmHg)}.", paper.Fit)
            : Ruling.Accept($"It is {distance}.", paper.Fit);
    }

    private static bool Confirms(CuffPoint point, CuffPoint earlier)
    {
        double apartMmHg = Math.Min(
            Math.Abs(point.SystolicMmHg - earlier.SystolicMmHg), Math.Abs(point.OffsetMmHg - earlier.OffsetMmHg));
        return point.TimeS - earlier.TimeS <= RepeatWithinS && apartMmHg <= RepeatAgreesMmHg;
    }

    /// <summary>
    /// Every estimate will rest on the first reading, and only the one before dialysis can vouch for it.
    /// </summary>
    private Ruling? RejectionByWitness(CuffPoint point)
    {
        if (_witness is not { } witness || point.TimeS - witness.TimeS > WitnessWithinS)
            return null;

        double differenceMmHg = point.SystolicMmHg - witness.SystolicMmHg;
        if (Math.Abs(differenceMmHg) < WitnessAgreesMmHg)
            return null;

        string distance = $"{Describe(differenceMmHg)} the reading of {witness.SystolicMmHg:0.#} shortly before";
        return Ruling.Reject(3, $"It is {distance}; {Doubted(WitnessAgreesMmHg)}.", fit: null);
    }
}

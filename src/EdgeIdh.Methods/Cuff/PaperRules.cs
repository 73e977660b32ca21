namespace EdgeIdh.Methods.Cuff;

/// <summary>A ruling on one reading.</summary>
/// <param name="BrokenRule">Which of the paper's four rules rejects it; null if it is accepted.</param>
/// <param name="Fit">It includes the reading, and is null for the first.</param>
internal readonly record struct Ruling(int? BrokenRule, string Reason, LineFit? Fit)
{
    public bool IsAccepted => BrokenRule is null;

    public static Ruling Accept(string reason, LineFit? fit) => new(BrokenRule: null, reason, fit);

    public static Ruling Reject(int rule, string reason, LineFit? fit) => new(rule, reason, fit);
}

/// <summary>The expert system of Stewart 2023, as published.</summary>
internal class PaperRules
{
    protected const int FoundingReadings = 3;
    protected const double LargestResidualMmHg = 8;

    private const double LeastGradient = 0.2;
    private const double LeastR2 = 0.1;

    /// <summary>The last accepted reading, whose offset the estimate uses.</summary>
    public CuffPoint? Anchor { get; private set; }

    protected List<CuffPoint> Kept { get; } = [];

    protected LineFit? Fit { get; private set; }

    /// <summary>True once the first readings have given a fit to judge others by.</summary>
    protected bool IsFounded { get; private set; }

    public virtual PressureEstimate? Estimate(double timeS, double lineMmHg, int pumpSetting)
    {
        if (Anchor is not { } anchor)
            return null;

        double systolicMmHg = lineMmHg + anchor.OffsetMmHg;
        double marginMmHg = MarginMmHg(timeS, lineMmHg);
        return new PressureEstimate(systolicMmHg, systolicMmHg - marginMmHg, systolicMmHg + marginMmHg);
    }

    public virtual Ruling Judge(CuffPoint point)
    {
        Ruling ruling = Weigh(point);
        if (ruling.IsAccepted)
            Keep(point);
        return ruling;
    }

    /// <summary>Hears of a reading that had no line pressure to be checked against.</summary>
    public virtual void NoteUnchecked(CuffPoint point)
    {
    }

    /// <summary>Takes a reading into the fit, on the rules' word or a nurse's.</summary>
    public virtual void Keep(CuffPoint point)
    {
        Anchor = point;
        Kept.Add(point);
        if (!IsFounded && Kept.Count == FoundingReadings)
            FoundFit();
        Fit = new LineFit(Kept);
    }

    protected static string Describe(double differenceMmHg) =>
        $"{Math.Abs(differenceMmHg):0.#} mmHg {(differenceMmHg < 0 ? "below" : "above")}";

    /// <summary>Never "the limit": to a nurse that is the pressure under which a patient is low.</summary>
    protected static string Doubted(double differenceMmHg) => $"a difference of {differenceMmHg} or more is doubted";

    protected virtual double MarginMmHg(double timeS, double lineMmHg) => Fit!.PredictionMarginMmHg(lineMmHg);

    protected virtual Ruling Weigh(CuffPoint point)
    {
        LineFit? fit = Kept.Count == 0 ? null : new LineFit([.. Kept, point]);
        if (!IsFounded || fit is null)
            return Ruling.Accept($"Reading {Kept.Count + 1} of the {FoundingReadings} that start the fit.", fit);

        string gradient = $"gradient {fit.Gradient:0.00}";
        if (fit.Gradient < 0)
            return Ruling.Reject(1, $"With it, pressure would fall as line pressure rises ({gradient}).", fit);
        if (fit.Gradient <= LeastGradient)
        {
            string shortfall = $"{gradient}; more than {LeastGradient} is needed";
            return Ruling.Reject(2, $"With it, pressure would hardly follow line pressure ({shortfall}).", fit);
        }

        double residualMmHg = fit.ResidualMmHg(point);
        string distance = $"{Describe(residualMmHg)} the fit";
        if (Math.Abs(residualMmHg) >= LargestResidualMmHg)
            return Ruling.Reject(3, $"It is {distance} to line pressure; {Doubted(LargestResidualMmHg)}.", fit);
        if (fit.R2 <= LeastR2)
        {
            string shortfall = $"R² {fit.R2:0.00}; more than {LeastR2} is needed";
            return Ruling.Reject(4, $"With it, line pressure would explain too little ({shortfall}).", fit);
        }

        return Ruling.Accept($"It agrees with line pressure: {distance}.", fit);
    }

    protected void StartAgain()
    {
        Kept.Clear();
        IsFounded = false;
        Anchor = null;
        Fit = null;
    }

    /// <summary>
    /// A falling first fit keeps a rising pair. The paper does not say which, so it is the one nearest the gradient of 1
    /// that eq. 4 implies. With no such pair, the newest reading starts the collection again.
    /// </summary>
    private void FoundFit()
    {
        IsFounded = true;
        if (new LineFit(Kept).Gradient >= 0)
            return;

        CuffPoint[][] pairs = [[Kept[0], Kept[1]], [Kept[0], Kept[2]], [Kept[1], Kept[2]]];
        CuffPoint[]? rising = pairs
            .Where(pair => new LineFit(pair).Gradient > 0)
            .MinBy(pair => Math.Abs(new LineFit(pair).Gradient - 1));
        CuffPoint newest = Kept[^1];
        Kept.Clear();
        Kept.AddRange(rising ?? [newest]);
        IsFounded = rising is not null;
    }
}

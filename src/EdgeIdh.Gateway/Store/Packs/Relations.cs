namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Nearly half of the digits in a row follow from its other columns, as the risk does from its inputs. This says how,
/// so that a pack need not hold them. It restates what chairs do and shares no code with them, because stored packs
/// depend on every line of it. Any change here needs a new <see cref="PackEncoding"/>.
/// </summary>
internal sealed class Relations(int rows, IReadOnlyDictionary<string, PackColumn> columns)
{
    private const int RowsPerMinute = 12;

    /// <summary>They follow nothing else, and others follow them.</summary>
    private static readonly string[] Sources =
        ["time_s", "line_mmhg", "pump_hz", "nippg", "ring_3", "ring_4", "ring_score", "limit_mmhg"];

    /// <summary>
    /// Their inputs change only at a cuff reading, so between readings they show how the total moves.
    /// </summary>
    private static readonly string[] SteadyShares =
        ["share_cuff_risk", "share_cuff_nearness", "share_cuff_last_fall", "share_cuff_fall_from_start"];

    private readonly Series _unknown = Series.Of(rows, _ => double.NaN);

    /// <summary>
    /// Each relation is made only when it is reached, from the columns that have been coded by then. So code each
    /// column before asking for the next.
    /// </summary>
    public IEnumerable<(string Name, Relation Relation)> InOrder()
    {
        foreach (string name in Sources)
            yield return (name, Relation.None);

        Series line = Values("line_mmhg");
        Series pulse = Values("nippg");
        yield return ("time", Following(Values("time_s")));
        yield return ("flow_ml_min", Following(Values("pump_hz")));
        yield return ("glrt", Smoothing(pulse, pulse.Mean(5 * RowsPerMinute), pulse.Delayed(5 * RowsPerMinute)));
        yield return ("sbp_estimate_mmhg", Following(line));

        Series estimate = Values("sbp_estimate_mmhg");
        yield return ("sbp_estimate_lower_mmhg", LowerBound(estimate, line));
        yield return ("sbp_estimate_upper_mmhg", Following(estimate, Values("sbp_estimate_lower_mmhg")));
        yield return ("sbp_trend_mmhg", Smoothing(estimate.Mean(10), estimate.Mean(24), estimate.Mean(40)));

        RiskInput[] inputs = RiskInputs(estimate, line);
        yield return ("risk", Risk(inputs));
        yield return (SteadyShares[0], FirstShare(inputs));
        foreach (string share in SteadyShares[1..])
            yield return (share, Share(InverseTotal()));

        Series inverseTotal = InverseTotal();
        foreach (RiskInput input in inputs)
            yield return (input.Share, Share(inverseTotal, input.Changes) with { Outright = Remainder(input, inputs) });
    }

    private static Relation Following(params Series[] others) => new([.. others.Select(other => other.Changes())]);

    private static Relation Smoothing(params Series[] others) => Following(others) with { OwnLags = [1, 2] };

    /// <summary>The risk's log-odds are a weighted sum of its inputs.</summary>
    private static Relation Risk(RiskInput[] inputs) => new([.. inputs.Select(input => input.Changes)])
    {
        Straighten = (_, risk) => Series.Log(risk / (1 - risk)),
        Restore = (_, logOdds) => 1 / (1 + Series.Exp(-logOdds)),
    };

    /// <summary>A share is what its input adds to the log-odds, over the total that all of them add.</summary>
    private static Relation Share(Series inverseTotal, params Series[] changes) => new(changes)
    {
        Straighten = (row, share) => share / inverseTotal[row],
        Restore = (row, added) => added * inverseTotal[row],
    };

    /// <summary>The course of the estimate, without its jumps at cuff readings.</summary>
    private static Series Course(Series estimate, Series line) => estimate.Changes()
        .With(line.Changes(), (own, ofLine) => Math.Abs(own - ofLine) < 1e-5 ? own : 0)
        .Accumulated(0, (total, change) => total + change)
        .With(estimate, (total, own) => double.IsNaN(own) ? own : total);

    /// <summary>The square of the margin grows with time, or is a parabola in the line's pressure.</summary>
    private Relation LowerBound(Series estimate, Series line) =>
        Following(Values("time_s"), line, line.Map(mmHg => mmHg * mmHg)) with
        {
            Straighten = (row, lower) => (estimate[row] - lower) * (estimate[row] - lower),
            Restore = (row, squaredMargin) => estimate[row] - Math.Sqrt(squaredMargin),
        };

    /// <summary>The inputs that move between readings, each up to a factor and an offset.</summary>
    private RiskInput[] RiskInputs(Series estimate, Series line)
    {
        Series level = estimate.Mean(RowsPerMinute);
        Series overLimit = level.With(Values("limit_mmhg"), (mmHg, limit) => Math.Max(0, mmHg - limit));
        Series course = Course(estimate, line);
        Series reflections = Values("ring_3").With(Values("ring_4"), (third, fourth) => third + fourth);
        Series pulseFall = Values("nippg").Map(Series.Log).Fall(40 * RowsPerMinute);
        return
        [
            new("share_cuff_age", Values("time_s")),
            new("share_pressure_nearness", overLimit.Map(mmHg => Series.Log(mmHg + 10))),
            new("share_pressure_fall_from_start", level),
            new("share_pressure_falling", course.Fall(20 * RowsPerMinute).Map(mmHg => Math.Min(40, mmHg))),
            new("share_pressure_dropping", course.Fall(5 * RowsPerMinute).Map(mmHg => Math.Min(15, mmHg))),
            new("share_ring_score", Values("ring_score").Map(score => Math.Clamp(score, -3, 3))),
            new("share_reflections_faded", reflections.Mean(5 * RowsPerMinute)),
            new("share_pulse_shrunk", Values("glrt").Map(glrt => Series.Log(Math.Clamp(glrt, 0.1, 1)))),
            new("share_pulse_shrinking", pulseFall.Map(fall => Math.Min(1, fall))),
        ];
    }

    /// <summary>The inverse of a steady share moves as the total does: with the inputs that have a share.</summary>
    private Relation FirstShare(RiskInput[] inputs)
    {
        Series WhileShared(RiskInput input) => Series.Of(rows, row => Has(input.Share, row) ? input.Changes[row] : 0);

        return new Relation([.. inputs.Select(WhileShared)])
        {
            Straighten = (_, share) => 1 / share,
            Restore = (_, inverse) => 1 / inverse,
        };
    }

    /// <summary>
    /// In a row with no steady share the total is unknown, but the last share is what the others leave.
    /// </summary>
    private Func<int, double?> Remainder(RiskInput own, RiskInput[] inputs)
    {
        int place = Array.IndexOf(inputs, own);
        Series[] earlier = [.. inputs[..place].Select(input => Values(input.Share))];
        string[] others = [.. SteadyShares, .. inputs[(place + 1)..].Select(input => input.Share)];
        double Left(int row) => earlier.Aggregate(1.0, (left, share) => share[row] > 0 ? left - share[row] : left);

        return row => Array.Exists(others, share => Has(share, row)) ? null : Left(row);
    }

    /// <summary>
    /// Up to a factor, by the steady shares that have been coded. It stands still in a row with none.
    /// </summary>
    private Series InverseTotal()
    {
        Series[] steady = [.. SteadyShares.Select(Values)];
        double Growth(int row) =>
            steady.Select(share => share[row] / share[row - 1]).FirstOrDefault(double.IsNormal, defaultValue: 1);

        return Series.Of(rows, Growth).Accumulated(1, (product, growth) => product * growth);
    }

    private bool Has(string share, int row) =>
        columns.TryGetValue(share, out PackColumn? column) && column.HasRankAt(row);

    private Series Values(string name) => columns.GetValueOrDefault(name)?.Values ?? _unknown;

    private sealed class RiskInput(string share, Series values)
    {
        public string Share => share;

        public Series Changes { get; } = values.Changes();
    }
}

using CsCheck;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring;
using MathNet.Numerics;

namespace EdgeIdh.Tests.Methods;

public sealed class CuffMethodTests
{
    [Fact]
    public void The_paper_rules_match_a_least_squares_oracle_on_random_sessions()
    {
        HashSet<int?> rulesSeen = [];
        Gen.Select(Gen.Int, Gen.Double[1, 15], Gen.Double[0, 1.3]).ForAll(300, input =>
        {
            var random = new Random(input.Item1);
            (double Line, double Sbp)[] points =
                [.. Enumerable.Range(0, 14).Select(_ => random.Normal(input.Item2))
                .Select(x => (x - 150, 135 + input.Item3 * x + random.Normal(5)))];
            IReadOnlyList<CuffVerdict> verdicts = Session(CuffRules.Paper, points).Monitor.CuffVerdicts;

            List<(double Line, double Sbp)> kept = [];
            (bool founded, double offset) = (false, double.NaN);
            foreach (((double Line, double Sbp) point, CuffVerdict verdict) in points.Zip(verdicts))
            {
                Assert.Equal(point.Line + offset, verdict.EstimateMmHg, 1e-6);
                int? rule = null;
                if (founded)
                {
                    (double a, double b) = Line([.. kept, point]);
                    double residual = point.Sbp - a - b * point.Line, r2 = GoodnessOfFit.RSquared(
                        kept.Append(point).Select(p => p.Line), kept.Append(point).Select(p => p.Sbp));
                    rule = b < 0 ? 1 : b <= 0.2 ? 2 : Math.Abs(residual) >= 8 ? 3 : r2 <= 0.1 ? 4 : null;
                    Assert.Equal(b, verdict.Gradient, 1e-6);
                    Assert.Equal(residual, verdict.ResidualMmHg, 1e-6);
                    Assert.Equal(r2, verdict.R2, 1e-6);
                }

                rulesSeen.Add(rule);
                Assert.Equal((rule is null ? Verdict.Accepted : Verdict.Rejected, rule), (verdict.Verdict, verdict.Rule));
                if (rule is not null)
                    continue;

                (kept, offset) = ([.. kept, point], point.Sbp - point.Line);
                if (!founded && kept.Count == 3)
                {
                    List<(double, double)>[] pairs = [[kept[0], kept[1]], [kept[0], kept[2]], [kept[1], kept[2]]];
                    kept = Line(kept).B >= 0 ? kept : pairs.Where(pair => Line(pair).B > 0).MinBy(pair => Math.Abs(Line(pair).B - 1)) ?? [point];
                    founded = kept.Count > 1;
                }
            }
        });

        Assert.Equal(5, rulesSeen.Count);

        static (double A, double B) Line(List<(double Line, double Sbp)> points) =>
            Fit.Line([.. points.Select(p => p.Line)], [.. points.Select(p => p.Sbp)]);
    }

    [Fact]
    public void The_mean_error_of_the_papers_Table_I_is_four_and_a_quarter()
    {
        // The paper prints no line pressures. These are the ones that give its estimates, after a first reading to start from.
        double[] cuffs = [129, 125, 132, 151, 139, 140, 131, 132, 137], estimates = [135, 131.3, 138.8, 144.4, 142.9, 138.59, 132.2, 138, 137];
        List<(double Line, double Sbp)> points = [(-150, 130)];
        foreach ((double cuff, double estimate) in cuffs.Zip(estimates))
            points.Add((points[^1].Line + estimate - points[^1].Sbp, cuff));
        Bench bench = Session(CuffRules.Paper, [.. points]);
        foreach (CuffVerdict verdict in bench.Monitor.CuffVerdicts.ToArray())
            bench.Do(new OverrideCuffCommand(verdict.Number, CuffOverride.Include));

        Assert.Equal(4.25, CuffVerdict.MeanErrorMmHg(bench.Monitor.CuffVerdicts)!.Value, 0.005);
    }

    [Fact]
    public void The_papers_bounds_are_Students_prediction_interval()
    {
        // Residuals 1, -2, 1 about a gradient of 1: s² = 6 on one degree of freedom, where t(0.95) = 6.313752.
        PressureEstimate estimate = Session(CuffRules.Paper, [(-160, 121), (-150, 128), (-140, 141)]).To(90).RowAt(90).Estimate!.Value;

        Assert.Equal(141, estimate.SystolicMmHg, 1e-6);
        Assert.Equal(6.313752 * Math.Sqrt(6 * (1 + 1 / 3.0 + 100 / 200.0)), estimate.UpperMmHg - 141, 1e-3);
    }

    [Fact]
    public void With_steady_line_pressure_the_guarded_rules_keep_good_readings_that_the_papers_reject()
    {
        (double, double)[] points = [(-150, 130), (-149.8, 131), (-149.6, 132), (-149.5, 127), (-150.4, 134), (-150, 155)];

        Assert.Equal("AAARRR", Letters(Session(CuffRules.Paper, points)));
        Assert.Equal("AAAAAR", Letters(Session(CuffRules.Guarded, points)));
    }

    [Fact]
    public void A_repeat_that_agrees_is_accepted_and_the_fit_starts_again()
    {
        (double, double)[] points = [(-160, 130), (-150, 140), (-140, 150), (-150, 140), (-150, 112), (-150, 114), (-145, 118)];

        Assert.Equal("AAAARRR", Letters(Session(CuffRules.Paper, points)));
        Assert.Equal("AAAARAA", Letters(Session(CuffRules.Guarded, points)));
        Assert.Equal("AAAARRR", Letters(Session(CuffRules.Guarded, points, everyS: 400)));
    }

    [Theory]
    [InlineData(CuffRules.Paper)]
    [InlineData(CuffRules.Guarded)]
    public void A_low_reading_alarms_even_when_it_is_rejected_and_a_repeat_is_asked_for(CuffRules rules)
    {
        Bench bench = Session(rules, [(-160, 130), (-150, 140), (-140, 150), (-150, 76)]);

        Assert.Equal("AAAR", Letters(bench));
        Assert.Equal(AlarmPriority.High, bench.Active(Alarm.LowPressure)!.Priority);
        Assert.True(bench.Monitor.TakeCuffRequest());
    }

    [Fact]
    public void A_nurse_can_include_exclude_and_withdraw_and_later_verdicts_follow()
    {
        Bench bench = Session(CuffRules.Guarded, [(-150, 130), (-150, 131), (-150, 160)]);
        Assert.Equal("AAR", Letters(bench));

        Assert.Equal("AAA", Letters(bench.Do(new OverrideCuffCommand(3, CuffOverride.Include))));
        Assert.Equal(160, bench.To(90).RowAt(90).Estimate!.Value.SystolicMmHg, 1e-6);
        Assert.Equal("ARA", Letters(bench.Do(new OverrideCuffCommand(2, CuffOverride.Exclude))));
        Assert.Equal("ARU", Letters(bench.Do(new OverrideCuffCommand(3, CuffOverride.Withdraw))));
        Assert.Equal(130, bench.To(95).RowAt(95).Estimate!.Value.SystolicMmHg, 1e-6);
        Assert.Contains("no reading 4", bench.Monitor.Refusal(new OverrideCuffCommand(4, CuffOverride.Include)));
    }

    [Fact]
    public void A_readings_line_pressure_is_the_mean_of_the_five_seconds_that_end_at_it()
    {
        Bench bench = new Bench(1000, (Role.ArterialLine, t => -200 + t)).Cuff(3, 120).Cuff(17.123, 120);

        Assert.Equal("UA", Letters(bench));
        Assert.Equal(-200 + 17.123 - 2.5, bench.Monitor.CuffVerdicts[1].LineMmHg, 0.001);
    }

    [Fact]
    public void With_a_catheter_the_method_is_unavailable_and_a_low_reading_still_alarms()
    {
        Bench bench = new Bench(50, (Role.ArterialLine, t => -150 + Synthetic.Pump(t, 1)))
            .Do(new StartCommand(Access: AccessType.Catheter)).Cuff(30, 80).To(40);

        Assert.Equal("U", Letters(bench));
        Assert.Null(bench.RowAt(40).Estimate);
        Assert.Contains("catheter", bench.Monitor.Methods.Single(method => method.Method == "cuff").Reason);
        Assert.NotNull(bench.Active(Alarm.LowPressure));
    }

    [Fact]
    public void The_pumps_fundamental_is_found_under_a_taller_overtone_a_heartbeat_and_unequal_rollers() =>
        Gen.Select(Gen.Double[0.6, 2.2], Gen.Double[0, 2.5], Gen.OneOfConst(50.0, 125, 1000)).ForAll(80, input =>
        {
            (double hz, double overtone, double rateHz) = input;
            var random = new Random(1);
            Bench bench = new Bench(rateHz, (Role.VenousLine, t =>
                150 + Synthetic.Pump(t, hz, overtone) + Math.Sin(Math.PI * hz * t) + 0.5 * Math.Sin(Math.Tau * 1.17 * t)
                    + random.Normal(0.5))).To(20);

            Assert.Equal(hz, bench.RowAt(20).PumpHz, 0.015);
            Assert.Equal(hz * 300, bench.RowAt(20).FlowMlMin, 5.0);
        });

    [Theory]
    [InlineData(1.25)]
    [InlineData(0.8)]
    [InlineData(0)]
    public void A_change_of_pump_speed_is_never_taken_for_one_of_pressure(double newHz)
    {
        double Hz(double t) => t is >= 100 and < 300 || (t >= 300 && newHz > 0) ? newHz : 1;
        Bench bench = new Bench(100,
            (Role.ArterialLine, t => 30 - 190 * Hz(t) * Hz(t) + Synthetic.Pump(t, Hz(t)) + 0.3 * Math.Sin(7 * t)),
            (Role.VenousLine, t => 150 + Synthetic.Pump(t, Hz(t)) + 0.3 * Math.Sin(7 * t))).Cuff(50, 130).To(200);

        Assert.Null(bench.RowAt(200).Estimate);
        Assert.Equal(newHz, bench.RowAt(200).PumpHz, 0.01);
        Assert.Equal(newHz > 0, bench.Active(Alarm.CheckPressure)?.Reason.Contains("speed") == true);

        bench.Cuff(250, 130).To(400);
        Assert.Equal(newHz > 0 ? "AA" : "AU", Letters(bench));
        Assert.NotNull(bench.RowAt(400).Estimate);
        Assert.All(bench.Rows.Where(row => row.Estimate is not null), row => Assert.Equal(130, row.Estimate!.Value.SystolicMmHg, 3.0));
    }

    /// <summary>Holds the line at each pressure in turn, and takes its reading. At 2 Hz no pump is looked for.</summary>
    private static Bench Session(CuffRules rules, (double Line, double Sbp)[] points, double everyS = 20)
    {
        var bench = new Bench(new MonitorSettings { Cuff = new() { Rules = rules } }, 2,
            (Role.ArterialLine, t => points[Math.Min(points.Length - 1, (int)(t / everyS))].Line));
        for (int i = 0; i < points.Length; i++)
            bench.Cuff((i + 1) * everyS, points[i].Sbp);
        return bench;
    }

    private static string Letters(Bench bench) => string.Concat(bench.Monitor.CuffVerdicts.Select(verdict => verdict.Verdict.ToString()[0]));
}

using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Reports;

namespace EdgeIdh.Research;

/// <summary>Gives each beat pressure its centred trend, and keeps the measured ones for the paper's checks.</summary>
internal sealed class PressureSeries(Action<PressureRow> settled)
{
    private const double NearestBeatS = 30;

    private readonly MedianHybridFilter _filter = new();
    private readonly Queue<PressureRow> _waiting = [];
    private readonly List<(double TimeS, double MmHg, double CentredMmHg)> _measured = [];

    public void Add(PressureRow row)
    {
        _filter.Add(row.SbpMmHg);
        _waiting.Enqueue(row);
        SettleAllBut(MedianHybridFilter.CentredLagBeats);
    }

    public void Finish() => SettleAllBut(0);

    /// <summary>Each reading that stands, beside the centred trend.</summary>
    public CuffPair[] Pairs(IEnumerable<CuffVerdict> verdicts) =>
    [
        .. verdicts
            .Where(verdict => verdict.Override != CuffOverride.Withdraw)
            .Select(verdict => new CuffPair(verdict.Reading.SystolicMmHg, TrendNear(verdict.Reading.TimeS)))
            .Where(pair => double.IsFinite(pair.DifferenceMmHg)),
    ];

    public void WriteValidation(Utf8JsonWriter json, IEnumerable<CuffVerdict> verdicts)
    {
        json.WriteObject("bland_altman", AgreementOf(Pairs(verdicts)));
        json.WriteObject("trend", WhitenessOf(_measured.Select(beat => beat.CentredMmHg)));
        json.WriteObject("removed", WhitenessOf(_measured.Select(beat => beat.MmHg - beat.CentredMmHg)));
    }

    private static Field[]? AgreementOf(CuffPair[] pairs)
    {
        if (pairs.Length == 0)
            return null;

        var agreement = BlandAltman.Of([.. pairs.Select(pair => pair.DifferenceMmHg)]);
        return
        [
            new("pairs", agreement.Pairs),
            new("bias_mmhg", agreement.BiasMmHg),
            new("lower_mmhg", agreement.LowerMmHg),
            new("upper_mmhg", agreement.UpperMmHg),
        ];
    }

    private static Field[]? WhitenessOf(IEnumerable<double> series)
    {
        if (Whiteness.Of([.. series]) is not { } test)
            return null;

        return
        [
            new("fisher_kappa", test.FisherKappa),
            new("fisher_p", test.FisherP),
            new("bartlett_ks", test.BartlettKs),
            new("bartlett_p", test.BartlettP),
        ];
    }

    private void SettleAllBut(int beats)
    {
        while (_waiting.Count > beats)
        {
            PressureRow row = _waiting.Dequeue() with { CentredMmHg = _filter.Centred(_waiting.Count) };
            settled(row);

            // The estimate is set by the cuff and smoothed already, so the checks would prove nothing of it.
            if (row.Source != PressureSource.Estimate)
                _measured.Add((row.TimeS, row.SbpMmHg, row.CentredMmHg));
        }
    }

    private double TrendNear(double timeS)
    {
        if (_measured.Count == 0)
            return double.NaN;

        (double nearestS, _, double centredMmHg) = _measured.MinBy(beat => Math.Abs(beat.TimeS - timeS));
        return Math.Abs(nearestS - timeS) <= NearestBeatS ? centredMmHg : double.NaN;
    }
}

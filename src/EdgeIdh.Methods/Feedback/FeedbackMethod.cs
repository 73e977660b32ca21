using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Methods.Feedback;

/// <param name="ResistancePercent">The finger's vascular resistance, against the start.</param>
/// <param name="ErrorSd">How far the body's response falls short of the model's; NaN without a cuff reading or four clean minutes.</param>
public readonly record struct FeedbackResult(double ResistancePercent, double ErrorSd, bool RuleHolds);

/// <summary>The feedback method of Wang et al.: it warns when the vessels are constricted and the body's response still falls short.</summary>
public sealed class FeedbackMethod(double rateHz, FeedbackSettings settings)
{
    private const double StepS = 10;

    // For a reading that gives no diastolic pressure.
    private const double UsualPulseShare = 0.42;

    private readonly ArteryStage _artery = new(rateHz, settings);
    private (FeedbackFilter Filter, FeedbackRule Rule, double StartMmHg, double StartRateBpm)? _model;
    private CuffReading? _firstReading, _lastReading;
    private double? _freshMmHg;
    private double _swingAtReading = 1, _nextStepS = StepS;

    /// <summary>The latest step's result; null if that step had too few clean beats.</summary>
    public FeedbackResult? Result { get; private set; }

    public void Push(Role role, ReadOnlySpan<double> samples) => _artery.Push(role, samples);

    /// <summary>Takes the ring's beats.</summary>
    public void Add(Beat beat) => _artery.Add(beat);

    /// <summary>Names the session's first and latest readings, of those that were not rejected or withdrawn.</summary>
    public void SetReadings(CuffReading? first, CuffReading? last)
    {
        if (last != _lastReading)
            (_swingAtReading, _freshMmHg) = (_artery.RecentSwing, last?.TimeS > _lastReading?.TimeS ? last?.SystolicMmHg : null);
        (_firstReading, _lastReading) = (first, last);
    }

    public void Tick(double timeS)
    {
        _artery.Tick(timeS);
        if (timeS < _nextStepS)
            return;

        _nextStepS += StepS;
        ArteryStep? step = _artery.Step();
        (double errorSd, bool holds) = StepModel(step);
        Result = step is { } known ? new FeedbackResult(known.ResistancePercent, errorSd, holds) : null;
        _freshMmHg = null;
    }

    private (double ErrorSd, bool Holds) StepModel(ArteryStep? step)
    {
        if (_firstReading is not { } first || _lastReading is not { } last || _artery.StartRateBpm is not { } startRateBpm)
        {
            (_model, _swingAtReading) = (null, _artery.RecentSwing);
            return (double.NaN, false);
        }

        if (_model?.StartMmHg != first.SystolicMmHg || _model?.StartRateBpm != startRateBpm)
            _model = (new FeedbackFilter(first.SystolicMmHg, startRateBpm), new FeedbackRule(), first.SystolicMmHg, startRateBpm);

        // The ring is a spring, so a beat's work goes as its swing squared; and diastolic pressure is taken to have held.
        double pulseMmHg = last.SystolicMmHg - last.DiastolicMmHg ?? UsualPulseShare * last.SystolicMmHg;
        double ringMmHg = last.SystolicMmHg + pulseMmHg * ((step?.Swing ?? double.NaN) / _swingAtReading - 1);
        (double activity, double variance) = _artery.Activity();
        double[]? errors = _model.Value.Filter.Step(
            step is { } known ? (known.RateBpm, 100 * known.Swing * known.Swing, known.ResistancePercent) : null, _freshMmHg, ringMmHg, activity, variance);
        return _model.Value.Rule.Step(errors, step?.ResistancePercent ?? double.NaN);
    }
}

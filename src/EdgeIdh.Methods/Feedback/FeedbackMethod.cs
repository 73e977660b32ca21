using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Methods.Feedback;

/// <summary>
/// The feedback method of Wang et al.: it warns when the vessels are constricted and the body's response still falls
/// short.
/// </summary>
public sealed class FeedbackMethod(IMethodHost host, FeedbackSettings settings) : IMethod
{
    /// <summary>The finger's vascular resistance, against the start.</summary>
    public const string ResistanceColumn = "pvr_percent";

    /// <summary>
    /// How far the body's response falls short of the model's. It needs a cuff reading and four clean minutes.
    /// </summary>
    public const string ErrorColumn = "feedback_error_sd";

    public const string WarnsColumn = "feedback_warns";

    private const double StepS = 10;

    // For a reading that gives no diastolic pressure.
    private const double UsualPulseShare = 0.42;

    private readonly ArteryStage _artery = new(host.Layout.RateHz, settings);
    private readonly PpgGainCheck _ppgGain = new(host);
    private readonly SensorChangeDetector _ringChanges = new(Role.Ring, host.Layout.RateHz);
    private Model? _model;
    private CuffReading? _firstReading;
    private CuffReading? _lastReading;
    private double? _freshMmHg;
    private double _swingAtReading = 1;
    private double _nextStepS = StepS;
    private (double ResistancePercent, double ErrorSd, bool RuleHolds)? _latest;
    private bool _gaveResistance;
    private bool _gaveError;

    public static MethodDefinition Definition { get; } = new("feedback", Create)
    {
        Needs = [Role.Ring, Role.Ppg],
        NeedsFixedPpgGain = true,
        Columns = [new(ResistanceColumn), new(ErrorColumn), new(WarnsColumn)],
        RiskInputs = FeedbackRisk.Inputs,

        // Its rule warned of few falls in simulation, far short of its paper.
        IsAdvisoryByDefault = true,
    };

    public (bool Ran, string Reason) Status => (_gaveError, _gaveResistance) switch
    {
        _ when _ppgGain.LooksAutoScaled => (_gaveError, PpgGainCheck.FoundAutoScaled),
        (true, _) => (true, $"Ran on {host.Describe(Role.Ppg)} and {host.Describe(Role.Ring)}."),
        (_, true) => (false, "It gave resistance only: its error needs a cuff reading and four clean minutes."),
        _ => (false, "The ring and the PPG never agreed for the 30 s that set its start."),
    };

    public void Push(Role role, ReadOnlySpan<double> samples)
    {
        _artery.Push(role, samples);
        if (role == Role.Ppg)
            _ppgGain.Push(samples);
    }

    public void Add(Role role, Beat beat)
    {
        // A change in either sensor's gain looks exactly like a change of the artery's radius.
        SensorChange? change = role == Role.Ring ? _ringChanges.Add(beat) : _ppgGain.Add(beat);
        if (change is not null)
        {
            _artery.StartAgain(change.Value.UntilS);
            _latest = null;
        }

        if (role == Role.Ring)
            _artery.Add(beat);
    }

    public void ReviewReadings(IReadOnlyList<CuffVerdict> verdicts)
    {
        CuffReading?[] trusted = [.. verdicts.Where(IsTrusted).Select(verdict => verdict.Reading)];
        CuffReading? last = trusted.LastOrDefault();
        if (last != _lastReading)
        {
            _swingAtReading = _artery.RecentSwing;
            _freshMmHg = last?.TimeS > _lastReading?.TimeS ? last?.SystolicMmHg : null;
        }

        _firstReading = trusted.FirstOrDefault();
        _lastReading = last;
    }

    public void Tick(double timeS)
    {
        _artery.Tick(timeS);
        if (timeS < _nextStepS)
            return;

        _nextStepS += StepS;
        ArteryStep? step = _artery.Step();
        (double errorSd, bool holds) = StepModel(step);
        _latest = step is { } known ? (known.ResistancePercent, errorSd, holds) : null;
        _freshMmHg = null;
    }

    public void Write(double timeS, NamedValues row)
    {
        bool isSeen = host.HasPulse(Role.Ring) && host.HasPulse(Role.Ppg) && !_ppgGain.LooksAutoScaled;
        if (_latest is not { } latest || !isSeen)
            return;

        _gaveResistance = true;
        row[ResistanceColumn] = latest.ResistancePercent;
        if (double.IsNaN(latest.ErrorSd))
            return;

        _gaveError = true;
        row[ErrorColumn] = latest.ErrorSd;
        row.SetFlag(WarnsColumn, latest.RuleHolds);
    }

    private static FeedbackMethod Create(IMethodHost host) => new(host, host.Settings.Feedback);

    private static bool IsTrusted(CuffVerdict verdict) =>
        verdict.Verdict != Verdict.Rejected && verdict.Override is null or CuffOverride.Include;

    private (double ErrorSd, bool Holds) StepModel(ArteryStep? step)
    {
        if (_firstReading is not { } first || _lastReading is not { } last
            || _artery.StartRateBpm is not { } startRateBpm)
        {
            _model = null;
            _swingAtReading = _artery.RecentSwing;
            return (double.NaN, false);
        }

        if (_model is null || _model.StartMmHg != first.SystolicMmHg || _model.StartRateBpm != startRateBpm)
            _model = new Model(first.SystolicMmHg, startRateBpm);

        // The ring is a spring, so a beat's work goes as its swing squared. Diastolic pressure is taken to hold.
        double pulseMmHg = last.SystolicMmHg - last.DiastolicMmHg ?? UsualPulseShare * last.SystolicMmHg;
        double ringMmHg = last.SystolicMmHg + pulseMmHg * ((step?.Swing ?? double.NaN) / _swingAtReading - 1);
        (double, double, double)? signals = step is { } known
            ? (known.RateBpm, 100 * known.Swing * known.Swing, known.ResistancePercent)
            : null;
        (double activity, double variance) = _artery.Activity();
        double[]? errors = _model.Filter.Step(signals, _freshMmHg, ringMmHg, activity, variance);
        return _model.Rule.Step(errors, step?.ResistancePercent ?? double.NaN);
    }

    /// <summary>The body's model since one start.</summary>
    private sealed record Model(double StartMmHg, double StartRateBpm)
    {
        public FeedbackFilter Filter { get; } = new(StartMmHg, StartRateBpm);

        public FeedbackRule Rule { get; } = new();
    }
}

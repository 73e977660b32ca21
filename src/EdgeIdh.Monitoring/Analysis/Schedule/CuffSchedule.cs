using System.Diagnostics.CodeAnalysis;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Monitoring.Safety.Dialysis;

namespace EdgeIdh.Monitoring.Analysis.Schedule;

/// <summary>
/// Decides when the next cuff reading is due. The <see cref="ReadingClock"/> gives the latest time. Everything else can
/// only add a call for a reading now, which a reading answers.
/// </summary>
internal sealed class CuffSchedule
{
    private const double WhileForecastS = 600;

    private readonly SafetyCore _safety;
    private readonly ReadingVerdicts _verdicts;
    private readonly ReadingClock _clock;
    private readonly CuffPrompt _prompt;
    private readonly LowEstimate _lowEstimate = new();

    // Each is null while it asks for nothing.
    private readonly ReadingDue?[] _calls = new ReadingDue?[Enum.GetValues<Call>().Length];
    private ReadingDue _byClock;
    private double? _plannedFixedS;
    private int _readingNumber;

    public CuffSchedule(SafetyCore safety, MonitorSettings settings, ReadingVerdicts verdicts, CuffRiskWatch risk)
    {
        _safety = safety;
        _verdicts = verdicts;
        _clock = new ReadingClock(safety, settings.Alarms, risk);
        _prompt = new CuffPrompt(safety, settings.CuffStartsItself);
        Replan();
    }

    /// <summary>In the order in which a nurse is told of them.</summary>
    private enum Call
    {
        Failed,
        LowEstimate,
        Sensor,
        Forecast,
        Doubt,
        PumpSpeed,
        Clock,
        Overdue,
    }

    /// <summary>The earliest call that stands, or else the clock's time.</summary>
    public ReadingDue Due =>
        _calls.Aggregate(_byClock, static (earliest, call) => call?.TimeS < earliest.TimeS ? call : earliest);

    /// <summary>Null while no sensor may ask: under a fixed schedule, and after a low reading.</summary>
    public Baseline? OpenBaseline => IsFixed || _safety.LowPressure.IsCuffLow ? null : Baseline;

    private bool IsFixed => _safety.FixedReadingS is not null;

    private Baseline Baseline =>
        new(_clock.LatestS, _safety.Readings.Latest?.SystolicMmHg ?? double.NaN, _safety.Limit.MmHg);

    /// <summary>Call after any change to the readings, the limit or the history.</summary>
    public void ReviewReadings()
    {
        Replan();
        int readingNumber = _safety.Readings.Latest?.Number ?? 0;
        if (readingNumber == _readingNumber)
            return;

        // A reading answers every earlier call.
        _prompt.Answer(isNewReading: readingNumber > _readingNumber);
        _readingNumber = readingNumber;
        _lowEstimate.Answer(_safety.Board.TimeS);
        ReadingDue? failure = _calls[(int)Call.Failed];
        Array.Clear(_calls);

        // A reading from before a failure can become the latest after it: by a withdrawal, a mending or a late entry.
        if (failure?.TimeS > _clock.LatestS)
            _calls[(int)Call.Failed] = failure;
    }

    public void NoteFluid(double timeS, FluidState fluid)
    {
        if (_clock.NoteFluid(timeS, fluid))
            Replan();
    }

    /// <summary>Each failure is news, and stands until there is a reading.</summary>
    public void MeasurementFailed(string why)
    {
        string reason = $"A measurement failed, which a very low pressure can cause: look at the patient. {why}";
        _calls[(int)Call.Failed] = new ReadingDue(_safety.Board.TimeS, DueCause.Failed, reason);
        _prompt.Renew((int)Call.Failed);
    }

    /// <summary>It stands until there is a reading, even if the sign passes or its sensor is lost.</summary>
    public void SensorCalls(ReadingDue call)
    {
        _calls[(int)Call.Sensor] = call with { TimeS = _calls[(int)Call.Sensor]?.TimeS ?? call.TimeS };
        _prompt.Renew((int)Call.Sensor);
    }

    /// <summary>Call at each row at which something other than the readings forecasts a fall.</summary>
    public void FallIsForecast(double timeS)
    {
        if (OpenBaseline is { } baseline && timeS - baseline.TimeS >= WhileForecastS)
            _calls[(int)Call.Forecast] ??= new ReadingDue(timeS, DueCause.Forecast, "A fall is forecast.");
    }

    /// <summary>Call at each tick, and after any other call.</summary>
    /// <returns>Whether there is a new cause to ask for a reading.</returns>
    public bool Review(double timeS)
    {
        // A study can begin or end in a session.
        if (_safety.FixedReadingS != _plannedFixedS)
            Replan();

        _calls[(int)Call.Clock] = timeS >= _byClock.TimeS ? _byClock : null;
        if (IsFixed)
        {
            _lowEstimate.Answer(timeS);
            _calls.AsSpan((int)Call.LowEstimate..(int)Call.Clock).Clear();
        }
        else
        {
            ReviewDoubts(timeS);
        }

        // A nurse who has quieted an early prompt hears it again when the reading would have been due in any case.
        bool isOverdue = !IsFixed && timeS >= _clock.OverdueS && _byClock.TimeS < _clock.OverdueS;
        _calls[(int)Call.Overdue] = isOverdue ? _byClock : null;
        return _prompt.Review(timeS, _calls);
    }

    [MemberNotNull(nameof(_byClock))]
    private void Replan()
    {
        _byClock = _clock.Next();
        _plannedFixedS = _safety.FixedReadingS;
    }

    private void ReviewDoubts(double timeS)
    {
        _lowEstimate.Step(timeS, _verdicts.EstimateMmHg(timeS), Baseline);
        _calls[(int)Call.LowEstimate] = _lowEstimate.Call;

        if (_verdicts.Latest is { Verdict: Verdict.Rejected, Override: null } doubted)
            _calls[(int)Call.Doubt] ??= DoubtOf(doubted, timeS);
        else
            _calls[(int)Call.Doubt] = null;

        const string NewSpeed = "The pump's speed has changed, so there is no estimate.";
        if (_verdicts.AwaitsReadingAtNewSpeed)
            _calls[(int)Call.PumpSpeed] ??= new ReadingDue(timeS, DueCause.PumpSpeed, NewSpeed);
        else
            _calls[(int)Call.PumpSpeed] = null;
    }

    private static ReadingDue DoubtOf(CuffVerdict doubted, double timeS) =>
        new(timeS, DueCause.Doubt, $"The reading of {doubted.Reading} is in doubt. {doubted.Reason}");
}

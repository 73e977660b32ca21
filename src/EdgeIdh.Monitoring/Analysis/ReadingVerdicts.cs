using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// What the cuff method makes of the safety core's readings. Without that method, each new one is unchecked.
/// </summary>
internal sealed class ReadingVerdicts(SignalLayout layout, SafetyCore safety, Fenced<IReadingJudge> judge)
{
    // By then the line pressure is no longer the one that went with the reading.
    private const double LateAfterS = 60;

    private List<CuffVerdict> _all = [];
    private List<CuffVerdict> _inTimeOrder = [];

    /// <summary>By number.</summary>
    public IReadOnlyList<CuffVerdict> All => _all;

    public IReadOnlyList<CuffVerdict> InTimeOrder => _inTimeOrder;

    /// <summary>The verdict on the latest reading that stands.</summary>
    public CuffVerdict? Latest => safety.Readings.Latest is { } latest ? _all[latest.Number - 1] : null;

    public bool AwaitsReadingAtNewSpeed => judge.Ask(static judge => judge.AwaitsReadingAtNewSpeed);

    /// <inheritdoc cref="IReadingJudge.Line"/>
    public LinePressure? Line => judge.Ask(static judge => judge.Line);

    /// <summary>NaN if there is no estimate.</summary>
    public double EstimateMmHg(double timeS) =>
        judge.Ask(timeS, static (judge, timeS) => judge.EstimateAt(timeS)?.SystolicMmHg) ?? double.NaN;

    /// <summary>Whether a line's sensor is known to be giving no live pressure.</summary>
    public bool IsDead(Role line) => judge.Ask(line, static (judge, line) => !judge.IsLive(line));

    /// <summary>Takes the safety core's event for a reading that is new, or that a nurse has overruled.</summary>
    /// <returns>The events to publish in its place: one for each verdict that has changed.</returns>
    public List<CuffJudged> Judge(CuffJudged announced)
    {
        LoggedReading logged = safety.Readings[announced.Number];
        if (logged.Number <= _all.Count)
        {
            judge.Run(judge => judge.Overrule(logged.Number, logged.Override!.Value));
            return TakeVerdicts(announced.By, subject: logged);
        }

        if (logged.Replaces is { } mistyped && safety.Readings[mistyped].Reading.TimeS == logged.Reading.TimeS)
            judge.Run(judge => judge.JudgeInPlaceOf(mistyped, logged.Reading));
        else
            judge.Run(judge => judge.Judge(logged.Reading, WhyNotNow(logged.Reading.TimeS)));

        bool isLatest = _inTimeOrder.Count == 0 || logged.Reading.TimeS >= _inTimeOrder[^1].Reading.TimeS;
        if (!isLatest || logged.Replaces is not null)
            return TakeVerdicts(announced.By, subject: logged);

        // The usual case changes no other verdict, and so must not cost more as the readings add up.
        CuffVerdict verdict = JudgedVerdict(logged.Number) ?? logged.Unjudged();
        _all.Add(verdict);
        _inTimeOrder.Add(verdict);
        return [CuffJudged.Of(verdict) with { By = announced.By }];
    }

    /// <summary>Call when the access has been corrected.</summary>
    /// <returns>An event for each verdict that has changed.</returns>
    public List<CuffJudged> JudgeAgain(string? by)
    {
        judge.Run(static judge => judge.JudgeAgain());
        return TakeVerdicts(by, subject: null);
    }

    private CuffVerdict? JudgedVerdict(int number) =>
        judge.Ask(number, static (judge, number) => judge.Verdicts[number - 1]);

    /// <param name="subject">The reading that is new or overruled. With no judge, it alone changes.</param>
    private List<CuffJudged> TakeVerdicts(string? by, LoggedReading? subject)
    {
        List<CuffVerdict> before = _all;
        _all = [];
        List<CuffJudged> events = [];
        for (int number = 1; number <= Math.Max(before.Count, subject?.Number ?? 0); number++)
        {
            CuffVerdict? earlier = before.ElementAtOrDefault(number - 1);
            CuffVerdict verdict = JudgedVerdict(number) ?? (number == subject?.Number ? subject.Unjudged() : earlier!);
            _all.Add(verdict);
            if (verdict != earlier)
                events.Add(CuffJudged.Of(verdict) with { By = by });
        }

        _inTimeOrder = [.. _all.OrderBy(verdict => safety.Readings[verdict.Number].Order)];
        return events;
    }

    private string? WhyNotNow(double timeS)
    {
        if (timeS <= 0)
            return "It was taken before dialysis.";
        if (layout.SamplesBefore(timeS) > safety.Samples)
            return "It was taken after the signals ended.";
        return layout.SamplesBefore(timeS + LateAfterS) < safety.Samples ? "It was entered after its time." : null;
    }
}

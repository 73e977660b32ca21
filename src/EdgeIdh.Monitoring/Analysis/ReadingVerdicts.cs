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
    private readonly List<CuffVerdict> _all = [];

    public IReadOnlyList<CuffVerdict> All => _all;

    /// <summary>The verdict on the latest reading that stands.</summary>
    public CuffVerdict? Latest => safety.Readings.Latest is { } latest ? _all[latest.Number - 1] : null;

    public bool AwaitsReadingAtNewSpeed => judge.Ask(static judge => judge.AwaitsReadingAtNewSpeed);

    /// <summary>NaN if there is no estimate.</summary>
    public double EstimateMmHg(double timeS) =>
        judge.Ask(timeS, static (judge, timeS) => judge.EstimateAt(timeS)?.SystolicMmHg) ?? double.NaN;

    /// <summary>Whether a line's sensor is known to be giving no live pressure.</summary>
    public bool IsDead(Role line) => judge.Ask(line, static (judge, line) => !judge.IsLive(line));

    /// <summary>Takes the safety core's event for a reading that is new, or that a nurse has overruled.</summary>
    /// <returns>The events to publish in its place: one for each verdict that has changed.</returns>
    public CuffJudged[] Judge(CuffJudged announced)
    {
        int index = announced.Number - 1;
        bool isNew = index == _all.Count;
        if (isNew)
            judge.Run(judge => judge.Judge(announced.ToReading(), WhyNotNow(announced.TimeS)));
        else
            judge.Run(judge => judge.Overrule(announced.Number, announced.Override!.Value));

        if (isNew)
            _all.Add(Unjudged(index));
        IReadOnlyList<CuffVerdict>? judged = judge.Ask(static judge => judge.Verdicts);
        List<CuffJudged> events = [];

        // A new reading changes no other's verdict, and a nurse's word may change any.
        for (int i = isNew ? index : 0; i < _all.Count; i++)
        {
            CuffVerdict verdict = judged?.ElementAtOrDefault(i) ?? (i == index ? Unjudged(i) : _all[i]);
            if (isNew || verdict != _all[i])
                events.Add(CuffJudged.Of(verdict) with { By = announced.By });
            _all[i] = verdict;
        }

        return [.. events];
    }

    private CuffVerdict Unjudged(int index) => safety.Readings.All[index].Unjudged();

    private string? WhyNotNow(double timeS)
    {
        if (timeS <= 0)
            return "It was taken before dialysis.";
        return layout.SamplesBefore(timeS) > safety.Samples ? "It was taken after the signals ended." : null;
    }
}

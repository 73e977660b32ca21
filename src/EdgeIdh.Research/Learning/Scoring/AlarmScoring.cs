using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research.Learning.Sessions;
using EdgeIdh.Signals;

namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>One alarm, from its first row to its last.</summary>
internal readonly record struct Episode(double StartS, double EndS);

/// <param name="LeadS">How long before the event it was warned of; null if it was not, or there was none.</param>
/// <param name="UnjudgedAlarms">
/// Those that were no hit, but near an intervention that may have prevented a fall.
/// </param>
internal readonly record struct SessionOutcome(bool HadEvent, double? LeadS, int FalseAlarms, int UnjudgedAlarms = 0);

/// <summary>How a scorer's alarms did over many sessions, by one definition of an event and a hit.</summary>
/// <param name="Specificity">The share of sessions with no event that had no alarm.</param>
/// <param name="Ppv">Of the sessions with an alarm before any event, the share in which it was a hit.</param>
public sealed record AlarmScore(
    int Events,
    int Warned,
    int Warned10MinAhead,
    double Sensitivity,
    double Specificity,
    double Ppv,
    double Npv,
    double MedianLeadMin,
    int FalseAlarms,
    double FalseAlarmsPerSession,
    int AlarmsNearIntervention);

/// <summary>Turns rows into alarms, and judges alarms against what followed.</summary>
internal static class AlarmScoring
{
    /// <summary>The forecasts that a chair would raise on these risks.</summary>
    public static List<Episode> Forecasts(double[] risks, double threshold)
    {
        var latch = new ForecastLatch(threshold);
        return Episodes([.. risks.Select(latch.Step)], joinWithinS: 0);
    }

    public static List<Episode> Episodes(bool[] warns, double joinWithinS)
    {
        List<Episode> episodes = [];
        for (int row = 0; row < warns.Length; row++)
        {
            if (!warns[row])
                continue;

            double timeS = (row + 1) * FeatureRow.EveryS;
            if (episodes.Count > 0 && timeS - episodes[^1].EndS <= FeatureRow.EveryS + joinWithinS)
                episodes[^1] = episodes[^1] with { EndS = timeS };
            else
                episodes.Add(new Episode(timeS, timeS));
        }

        return episodes;
    }

    /// <summary>Judges alarms by the session's own end point and horizon.</summary>
    public static SessionOutcome Judge(List<Episode> alarms, LabelledSession session) =>
        Judge(alarms, session.FallS, session.Labelling.HorizonS, session);

    /// <summary>
    /// An alarm is a hit if it is still raised within a window before the event. Those after it count for nothing.
    /// </summary>
    /// <param name="session">Its interventions keep the alarms near them from counting as false.</param>
    public static SessionOutcome Judge(
        List<Episode> alarms, double? eventS, double windowS, LabelledSession? session = null)
    {
        Episode[] before = [.. alarms.Where(alarm => eventS is null || alarm.StartS < eventS)];
        Episode[] hits = [.. before.Where(alarm => alarm.EndS >= eventS - windowS)];
        int unjudged = before.Except(hits)
            .Count(alarm => session?.IsNearIntervention(alarm.StartS, alarm.EndS) == true);
        double? leadS = hits.Length > 0 ? eventS - hits[0].StartS : null;
        return new SessionOutcome(eventS is not null, leadS, before.Length - hits.Length - unjudged, unjudged);
    }

    public static AlarmScore Score(IReadOnlyCollection<SessionOutcome> sessions)
    {
        double[] leadsMin = [.. sessions.Select(session => session.LeadS / 60).OfType<double>()];
        int events = sessions.Count(session => session.HadEvent);
        int falseAlarms = sessions.Sum(session => session.FalseAlarms);

        // A session whose only alarms cannot be judged was neither rightly quiet nor falsely alarmed.
        int unjudged = sessions.Count(session => session is { HadEvent: false, FalseAlarms: 0, UnjudgedAlarms: > 0 });
        double rightlyQuiet = sessions.Count(session => session is { HadEvent: false, FalseAlarms: 0 }) - unjudged;
        double alarmed = sessions.Count(session => session.LeadS is not null || session.FalseAlarms > 0);
        return new AlarmScore(
            Events: events,
            Warned: leadsMin.Length,
            Warned10MinAhead: leadsMin.Count(leadMin => leadMin >= 10),
            Sensitivity: (double)leadsMin.Length / events,
            Specificity: rightlyQuiet / (sessions.Count - unjudged - events),
            Ppv: leadsMin.Length / alarmed,
            Npv: rightlyQuiet / (sessions.Count - unjudged - alarmed),
            MedianLeadMin: Statistics.MedianInPlace(leadsMin),
            FalseAlarms: falseAlarms,
            FalseAlarmsPerSession: (double)falseAlarms / sessions.Count,
            AlarmsNearIntervention: sessions.Sum(session => session.UnjudgedAlarms));
    }
}

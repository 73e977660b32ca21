using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Simulation;
using MathNet.Numerics.Statistics;

namespace EdgeIdh.Research.ClosedLoop;

/// <summary>What a patient wears beside the cuff.</summary>
public enum Kit
{
    CuffAlone,

    /// <summary>The ring and the PPG.</summary>
    Finger,

    /// <summary>Also the ECG and both line pressures.</summary>
    Everything,
}

/// <summary>The minutes from each true fall to the red alarm. They are NaN with no fall.</summary>
/// <param name="NeverFound">Those with no red alarm within the hour. Each counts as an hour late.</param>
public sealed record Lateness(int Falls, int NeverFound, double MedianMin, double Percentile90Min)
{
    private const double NeverFoundMin = 60;

    internal static Lateness Of(IEnumerable<SessionResult> sessions)
    {
        double[] lateMin =
        [
            .. sessions
                .Where(session => session.Truth.FallS is not null)
                .Select(session => Math.Min(NeverFoundMin, session.LateS / 60 ?? NeverFoundMin)),
        ];
        return new Lateness(
            Falls: lateMin.Length,
            NeverFound: lateMin.Count(minutes => minutes == NeverFoundMin),
            MedianMin: lateMin.QuantileCustom(0.5, QuantileDefinition.R7),
            Percentile90Min: lateMin.QuantileCustom(0.9, QuantileDefinition.R7));
    }
}

/// <summary>How many falls of one kind had <c>idh_forecast</c> at least ten minutes before.</summary>
public sealed record Warnings(int Falls, int Warned10MinAhead)
{
    internal static Warnings Of(IEnumerable<SessionResult> sessions, SessionKind kind)
    {
        static SessionOutcome Judge(SessionResult session) =>
            AlarmScoring.Judge(session.Forecasts, session.Truth.FallS, ForecastModel.HorizonS);

        AlarmScore score = AlarmScoring.Score([.. sessions.Where(session => session.Truth.Kind == kind).Select(Judge)]);
        return new Warnings(score.Events, score.Warned10MinAhead);
    }
}

/// <summary>How one schedule did with one kit. A calm session has neither a fall nor a dip.</summary>
/// <param name="FixedMin">The minutes between a fixed schedule's readings; null for our own.</param>
public sealed record ScheduleScore(double? FixedMin, Kit Kit)
{
    public required Lateness Late { get; init; }

    public required Lateness LateWithSign { get; init; }

    public required Lateness LateWithoutSign { get; init; }

    /// <summary>Under the limit with no red alarm, in the mean session with a fall.</summary>
    public required double UnknownMin { get; init; }

    public required double ReadingsPerSession { get; init; }

    public required double ReadingsPerCalmSession { get; init; }

    public required double PromptsPerHour { get; init; }

    /// <summary>They come from the cuff's own errors, so more readings give more.</summary>
    public required double RedAlarmsPerCalmSession { get; init; }

    public required Warnings Constricting { get; init; }

    public required Warnings Dilating { get; init; }

    public required double ForecastsPerCalmSession { get; init; }

    /// <summary>A dip heads for the limit as a fall does, and then recovers by itself.</summary>
    public required double ForecastsPerDip { get; init; }

    internal static ScheduleScore Of(double? fixedMin, Kit kit, IReadOnlyList<SessionResult> sessions)
    {
        SessionResult[] calm = [.. sessions.Where(session => session.Truth.Kind == SessionKind.Calm)];
        SessionResult[] dips = [.. sessions.Where(session => session.Truth.Kind == SessionKind.Dip)];
        SessionResult[] falls = [.. sessions.Where(session => session.Truth.FallS is not null)];
        return new ScheduleScore(fixedMin, kit)
        {
            Late = Lateness.Of(falls),
            LateWithSign = Lateness.Of(falls.Where(session => session.Truth.HasSignBefore)),
            LateWithoutSign = Lateness.Of(falls.Where(session => !session.Truth.HasSignBefore)),
            UnknownMin = Mean(falls, session => session.UnknownS / 60),
            ReadingsPerSession = Mean(sessions, session => session.Readings),
            ReadingsPerCalmSession = Mean(calm, session => session.Readings),
            PromptsPerHour = Mean(sessions, session => 3600 * session.Prompts / session.DurationS),
            RedAlarmsPerCalmSession = Mean(calm, session => session.RedAlarms),
            Constricting = Warnings.Of(falls, SessionKind.GradualConstricting),
            Dilating = Warnings.Of(falls, SessionKind.GradualDilating),
            ForecastsPerCalmSession = Mean(calm, session => session.Forecasts.Count),
            ForecastsPerDip = Mean(dips, session => session.Forecasts.Count),
        };
    }

    private static double Mean(IReadOnlyList<SessionResult> sessions, Func<SessionResult, double> figure) =>
        sessions.Sum(figure) / sessions.Count;
}

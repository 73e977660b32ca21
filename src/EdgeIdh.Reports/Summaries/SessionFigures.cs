using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Summaries;

/// <summary>
/// The part of a session's summary that a unit keeps, lists and counts. Nothing withdrawn is in it, and null means
/// unknown. Pressures are systolic cuff readings. docs/quality.md has the definitions.
/// </summary>
public sealed record SessionFigures
{
    private const double MissedTargetKg = 1;

    public double? DurationS { get; init; }

    public int? Readings { get; init; }

    [JsonPropertyName("first_mmhg")]
    public double? FirstMmHg { get; init; }

    [JsonPropertyName("lowest_mmhg")]
    public double? LowestMmHg { get; init; }

    [JsonPropertyName("highest_mmhg")]
    public double? HighestMmHg { get; init; }

    [JsonPropertyName("last_mmhg")]
    public double? LastMmHg { get; init; }

    public double? MinutesUnderLimit { get; init; }

    /// <summary>A reading under 90, or under 100 from a start of 160 or more.</summary>
    public bool? Nadir90 { get; init; }

    /// <summary>A fall from the start of 20 systolic, or of 10 in the mean.</summary>
    public bool? Fall20 { get; init; }

    /// <summary>That fall, with a symptom.</summary>
    public bool? Kdoqi { get; init; }

    /// <summary>That fall, with a symptom and an intervention.</summary>
    public bool? Ebpg { get; init; }

    public double? WeightKg { get; init; }

    public double? TargetWeightKg { get; init; }

    public double? WeightAfterKg { get; init; }

    public double? UfGoalMl { get; init; }

    public double? UfRemovedMl { get; init; }

    public double? UfMeanRateMlH { get; init; }

    public double? UfRateMlKgH { get; init; }

    public bool? HighRate { get; init; }

    /// <summary>The weight after, less the target.</summary>
    public double? OverTargetKg { get; init; }

    public bool? MissedTarget { get; init; }

    /// <summary>Each by its name, once for each time that it was noted.</summary>
    public IReadOnlyList<string>? Symptoms { get; init; }

    /// <inheritdoc cref="Symptoms"/>
    public IReadOnlyList<string>? Interventions { get; init; }

    public double? SalineMl { get; init; }

    public int? Alarms { get; init; }

    public int? AlarmsUnanswered { get; init; }

    public int? RedAlarms { get; init; }

    public int? RedAlarmsUnanswered { get; init; }

    /// <summary>One for each red alarm that was answered.</summary>
    public IReadOnlyList<double>? RedResponsesS { get; init; }

    /// <summary>Of a session from a cuff table, which has no end, limit, symptoms or alarms.</summary>
    /// <param name="readings">At least one, in time order.</param>
    public static SessionFigures OfTable(CuffReading[] readings)
    {
        var usualLimit = new LimitHistory();
        usualLimit.Add(0, Nadir.LimitMmHg(readings[Hypotension.StartOf(readings)].SystolicMmHg));
        return OfReadings(readings, usualLimit, endS: null);
    }

    /// <summary>Of a session that an earlier release imported, and kept no more of.</summary>
    public static SessionFigures OfExtremes(double lowestMmHg, double highestMmHg) => new()
    {
        LowestMmHg = lowestMmHg,
        HighestMmHg = highestMmHg,
        Nadir90 = Hypotension.IsNadirByExtremes(lowestMmHg, highestMmHg),
    };

    public SessionFigures WithFluid(FluidSummary fluid)
    {
        double? rateMlKgH = Threshold.Tidy(fluid.UfMeanRateMlKgH);
        double? overKg = Threshold.Tidy(fluid.WeightAfterKg - fluid.TargetWeightKg);
        return this with
        {
            WeightKg = Threshold.Tidy(fluid.WeightKg),
            TargetWeightKg = Threshold.Tidy(fluid.TargetWeightKg),
            WeightAfterKg = Threshold.Tidy(fluid.WeightAfterKg),
            UfGoalMl = Threshold.Tidy(fluid.UfGoalMl),
            UfRemovedMl = Threshold.Tidy(fluid.UfRemovedMl),
            UfMeanRateMlH = Threshold.Tidy(fluid.UfMeanRateMlH),
            UfRateMlKgH = rateMlKgH,
            HighRate = rateMlKgH is null ? null : fluid.IsRateHigh,
            OverTargetKg = overKg,
            MissedTarget = overKg is { } knownKg ? Math.Abs(knownKg) >= MissedTargetKg : null,
            SalineMl = Threshold.Tidy(fluid.SalineMl),
        };
    }

    /// <summary>
    /// Adds what a table has of the same session. It may have a reading that nobody entered at the chair, and no low
    /// one must be lost.
    /// </summary>
    public SessionFigures JoinedWith(SessionFigures table)
    {
        var fluid = new FluidSummary
        {
            WeightKg = WeightKg ?? table.WeightKg,
            TargetWeightKg = TargetWeightKg ?? table.TargetWeightKg,
            WeightAfterKg = WeightAfterKg ?? table.WeightAfterKg,
            UfGoalMl = UfGoalMl ?? table.UfGoalMl,
            UfRemovedMl = UfRemovedMl ?? table.UfRemovedMl,
            UfMeanRateMlH = UfMeanRateMlH ?? table.UfMeanRateMlH,
            SalineMl = SalineMl,
        };
        SessionFigures joined = WithFluid(fluid) with
        {
            FirstMmHg = FirstMmHg ?? table.FirstMmHg,
            LowestMmHg = new[] { LowestMmHg, table.LowestMmHg }.Min(),
            HighestMmHg = new[] { HighestMmHg, table.HighestMmHg }.Max(),
            LastMmHg = LastMmHg ?? table.LastMmHg,
            Nadir90 = Either(Nadir90, table.Nadir90),
            Fall20 = Either(Fall20, table.Fall20),
        };
        return joined.WithSymptomsJudged();
    }

    internal static SessionFigures Of(SessionLog log)
    {
        CuffReading[] readings = [.. log.StandingReadings.Select(reading => reading.Event.ToReading())];
        double endS = log.Fluid.Latest.TimeS;
        NurseAction[] actions = [.. log.StandingNotes<ActionNoted>().Select(noted => noted.Action)];
        IEnumerable<Symptom> named = log.StandingNotes<SymptomNoted>().Select(noted => noted.Symptom);
        IEnumerable<Symptom> unnamed = actions.Where(each => each == NurseAction.Symptoms).Select(_ => Symptom.Other);

        SessionFigures figures = OfReadings(readings, log.Limits, endS) with
        {
            DurationS = Threshold.Tidy(endS),
            Symptoms = [.. named.Concat(unnamed).Select(symptom => symptom.Name())],
            Interventions = [.. actions.Where(IsIntervention).Select(action => action.Name())],
        };
        return figures.WithSymptomsJudged().WithFluid(log.SummariseFluid()).WithAlarms(log.Episodes());
    }

    private static SessionFigures OfReadings(CuffReading[] readings, LimitHistory limits, double? endS)
    {
        if (readings.Length == 0)
            return new SessionFigures { Readings = 0 };

        double firstMmHg = readings[Hypotension.StartOf(readings)].SystolicMmHg;
        double lowestMmHg = readings.Min(reading => reading.SystolicMmHg);
        return new SessionFigures
        {
            Readings = readings.Length,
            FirstMmHg = firstMmHg,
            LowestMmHg = lowestMmHg,
            HighestMmHg = readings.Max(reading => reading.SystolicMmHg),
            LastMmHg = readings[^1].SystolicMmHg,
            MinutesUnderLimit = Threshold.Tidy(Hypotension.MinutesUnder(limits, readings, endS)),
            Nadir90 = lowestMmHg < Nadir.LimitMmHg(firstMmHg),
            Fall20 = Hypotension.HasFallen(readings),
        };
    }

    /// <summary>A free note may be about anything, so it is none.</summary>
    private static bool IsIntervention(NurseAction action) => action is not (NurseAction.Symptoms or NurseAction.Other);

    private static bool? Either(bool? one, bool? other) => one == true ? true : other ?? one;

    private SessionFigures WithSymptomsJudged()
    {
        if (Fall20 is not { } hasFallen || Symptoms is null)
            return this;

        bool isKdoqi = hasFallen && Symptoms.Count > 0;
        return this with { Kdoqi = isKdoqi, Ebpg = isKdoqi && Interventions?.Count > 0 };
    }

    private SessionFigures WithAlarms(IEnumerable<AlarmEpisode> episodes)
    {
        AlarmEpisode[] standing = [.. episodes.Where(episode => !episode.IsWithdrawn)];
        AlarmEpisode[] red = [.. standing.Where(episode => episode.Priority == AlarmPriority.High)];
        return this with
        {
            Alarms = standing.Length,
            AlarmsUnanswered = standing.Count(episode => episode.Answer is null),
            RedAlarms = red.Length,
            RedAlarmsUnanswered = red.Count(episode => episode.Answer is null),
            RedResponsesS = [.. red.Select(episode => episode.ResponseS).OfType<double>()],
        };
    }
}

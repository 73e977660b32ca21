using EdgeIdh.Contracts.Study;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Study;

/// <summary>How far a study has come. It says nothing of how the sensors did, so it unblinds nobody.</summary>
/// <param name="Ended">Null while it runs.</param>
/// <param name="Simulated">Simulated and replayed sessions, which never count towards the plan.</param>
public sealed record StudyProgress(
    string Unit,
    string Study,
    double ReadingEveryS,
    DateTimeOffset Started,
    DateTimeOffset? Ended,
    StudySize Planned,
    StudyTally Real,
    StudyTally Simulated)
{
    internal static StudyProgress Of(StoredStudy study, IReadOnlyList<Participant> all) => new(
        study.Unit,
        study.Terms.Id,
        study.Terms.ReadingEveryS,
        study.Terms.Started,
        study.Ended,
        study.Planned,
        Real: StudyTally.Of([.. all.Where(each => each.IsReal)]),
        Simulated: StudyTally.Of([.. all.Where(each => !each.IsReal)]));
}

/// <summary>The sessions that count, and how many do not.</summary>
public sealed record StudyTally
{
    public required int Patients { get; init; }

    public required int Sessions { get; init; }

    /// <summary>Sessions with a reading under 90, or under 100 from a start of 160 or more.</summary>
    public required int Falls { get; init; }

    public required int PatientsWithFalls { get; init; }

    /// <summary>Sessions whose recording has reached the gateway.</summary>
    public required int Recordings { get; init; }

    /// <summary>Of all the sessions' time, so one with no ring counts as unusable. Null with no session.</summary>
    public required double? UsableRingPercent { get; init; }

    public required double? UsablePpgPercent { get; init; }

    /// <summary>Left out, as are the next two: the chair has not said that they have ended.</summary>
    public required int Open { get; init; }

    public required int PartlyBlinded { get; init; }

    public required int WithoutCode { get; init; }

    internal static StudyTally Of(Participant[] all)
    {
        Participant[] counted = Array.FindAll(all, each => each.Counts);
        Participant[] fallen = Array.FindAll(counted, each => each.HasFallen);
        int open = all.Count(each => each.Part.Step == StudyStep.Joined);
        int blindThroughout = all.Count(each => each.Part.WasBlindThroughout);
        return new StudyTally
        {
            Patients = PatientsIn(counted),
            Sessions = counted.Length,
            Falls = fallen.Length,
            PatientsWithFalls = PatientsIn(fallen),
            Recordings = counted.Count(each => each.RecordingPath is not null),
            UsableRingPercent = PercentOfTime(counted, part => part.UsableRingS),
            UsablePpgPercent = PercentOfTime(counted, part => part.UsablePpgS),
            Open = open,
            PartlyBlinded = all.Length - open - blindThroughout,
            WithoutCode = blindThroughout - counted.Length,
        };
    }

    private static int PatientsIn(Participant[] some) => some.DistinctBy(each => each.Session.PatientCode).Count();

    private static double? PercentOfTime(Participant[] some, Func<StudyChanged, double?> usableS)
    {
        double allS = some.Sum(each => each.Part.TimeS);
        return allS > 0 ? Math.Round(100 * some.Sum(each => usableS(each.Part) ?? 0) / allS, 1) : null;
    }
}

/// <summary>A session that was blinded for a study, for all of its length or for part.</summary>
/// <param name="Part">The last that its chair said of that.</param>
/// <param name="RecordingPath">Null until its recording has arrived.</param>
internal sealed record Participant(StoredSession Session, StudyChanged Part, bool HasFallen, string? RecordingPath)
{
    public bool IsReal => SourceKinds.IsReal(Session.SourceKind);

    /// <summary>Results are split by patient, so a session with no code is of no use until it is given one.</summary>
    public bool Counts => Part.WasBlindThroughout && Session.PatientCode is not null;
}

using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Contracts.Study;

public enum StudyStep
{
    /// <summary>The session is blinded from here on.</summary>
    Joined,

    /// <summary>The study has ended, and the session goes on with nothing hidden.</summary>
    Left,

    /// <summary>The session has ended, still blinded.</summary>
    Completed,
}

/// <summary>A session's part in a study, so far. The last of these says whether the session counts.</summary>
/// <param name="Study">The study's id.</param>
/// <param name="JoinedS">When the session was blinded.</param>
/// <param name="UsableRingS">For how long the ring gave clean beats; null with no ring.</param>
/// <param name="UsablePpgS">The same of the PPG.</param>
public sealed record StudyChanged(
    double TimeS,
    StudyStep Step,
    string Study,
    double ReadingEveryS,
    double JoinedS,
    double? UsableRingS = null,
    double? UsablePpgS = null) : SessionEvent(TimeS, TypeName)
{
    /// <summary>A chair that had never heard of the study needs a moment. No method has a baseline this soon.</summary>
    public const double LatestJoinS = 300;

    public const string TypeName = "study";

    [JsonIgnore]
    public bool WasBlindThroughout => Step == StudyStep.Completed && JoinedS <= LatestJoinS;

    internal override bool IsWhole => Study is not null;
}

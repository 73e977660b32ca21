using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// What the chair itself keeps in mind of a session's entries. A restart finds it again in the recording.
/// </summary>
internal sealed class SessionNotes
{
    public LastingCommands Commands { get; } = new();

    /// <summary>As the machine last showed it.</summary>
    public MachineTreatment Treatment { get; private set; } = MachineTreatment.None;

    /// <summary>Null until it is stopped.</summary>
    public StopCommand? Stop { get; private set; }

    /// <summary>The study that it is blinded for, or null.</summary>
    public StudyTerms? Study { get; private set; }

    public HashSet<string> ScoreNames { get; } = [];

    /// <param name="timeS">The session's time when it was applied.</param>
    public void Add(JournalEntry entry, double timeS)
    {
        Commands.Add(entry, timeS);
        if (entry is MachineMark mark)
            Treatment = Treatment.With(mark.Values);
        else if (entry is StopCommand stop)
            Stop = stop;
        else if (entry is StudyMark study)
            Study = study.Terms;
        else if (entry is ScoreMark score)
            ScoreNames.Add(score.Name);
    }
}

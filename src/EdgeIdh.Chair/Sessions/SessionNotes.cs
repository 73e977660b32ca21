using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;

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

    /// <param name="timeS">The session's time when it was applied.</param>
    public void Add(JournalEntry entry, double timeS)
    {
        Commands.Add(entry, timeS);
        if (entry is MachineMark mark)
            Treatment = Treatment.With(mark.Values);
        else if (entry is StopCommand stop)
            Stop = stop;
    }
}

using EdgeIdh.Chair.Sessions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Chair.Commands;

/// <summary>
/// Files what comes with a time of its own: a machine's report, or a reading that a nurse enters late. Each lands at
/// its own moment of the session, and never in another patient's. The limits are our choice.
/// </summary>
internal sealed class DatedInputs(ChairServices chair)
{
    private const string ForNobody = "so it counts for nobody.";

    private static readonly TimeSpan FreshWithin = MachineCommand.FreshWithin;
    private static readonly TimeSpan PreDialysisWithin = TimeSpan.FromHours(1);
    private static readonly TimeSpan ClocksAgreeWithin = TimeSpan.FromMinutes(1);

    /// <summary>The form in which a session records a machine's reading.</summary>
    public static CuffCommand AsCuff(MachineCommand command, MachineReading reading) =>
        new(reading.SystolicMmHg, reading.DiastolicMmHg)
        {
            PulseBpm = reading.PulseBpm,
            Time = reading.Time,
            Id = command.Id,
            By = MachineCommand.Author,
        };

    /// <summary>Whether a report that finds the chair idle shows that somebody is in it.</summary>
    public bool StartsSession(MachineCommand command)
    {
        if (command.Reading is { } reading && IsFresh(command, reading.Time))
            return true;
        if (command.Values is not { } values || !IsFresh(command, command.Time))
            return false;

        // The nurse has stopped the session, and the machine has yet to finish the same treatment.
        if (EndFor(command)?.Running is { } running)
        {
            if (!running.IsOverBy(values))
                return false;
            chair.Previous.NoteTreatmentOver();
        }

        return values.InTreatment == true;
    }

    /// <returns>Why it was refused, or null.</returns>
    public string? Apply(MachineCommand command, LiveSession? session)
    {
        if (session is null)
            return command.Reading is { } unclaimed ? WhyUnclaimed(command, unclaimed) : null;
        if (command.Simulated && session.SourceKind == SourceKind.Hardware)
            return "The report is simulated, and the open session is a real patient's.";

        string? refusal = command.Values is { } values ? ApplyValues(command, values, session) : null;
        return command.Reading is { } reading ? ApplyReading(command, reading, session) : refusal;
    }

    /// <returns>Why it was refused, or null.</returns>
    public string? ApplyLate(CuffCommand cuff, DateTimeOffset time, LiveSession session)
    {
        TimeSpan age = cuff.AgeOf(time, chair);
        if (age < -ClocksAgreeWithin)
            return "The reading's time is in the future. Check it, or leave it out for a reading that was taken now.";
        if (chair.Previous.Covers(age, time + age))
            return "The reading is dated before the last session ended, so it may be another patient's. Check it.";
        if (age - session.Age > PreDialysisWithin)
            return "The reading's time is over an hour before the session began. Check it.";
        return session.Apply(cuff with { TimeS = session.TimeSAt(age) });
    }

    private string? ApplyValues(MachineCommand command, MachineValues values, LiveSession session)
    {
        double timeS = session.TimeSAt(command.AgeOf(command.Time, chair));
        return WhyNotOf(session, command, command.Time, "report")
            ?? session.Apply(new MachineMark(values, Math.Max(0, timeS)));
    }

    private string? ApplyReading(MachineCommand command, MachineReading reading, LiveSession session)
    {
        CuffCommand cuff = AsCuff(command, reading);
        if (session.Notes.Commands.HasReading(cuff))
            return null;

        return WhyNotOf(session, command, reading.Time, "reading")
            ?? session.Apply(cuff with { TimeS = session.TimeSAt(command.AgeOf(reading.Time, chair)) });
    }

    private string? WhyNotOf(LiveSession session, MachineCommand command, DateTimeOffset time, string what)
    {
        if (IsOfPreviousSession(command, time))
            return $"The {what} is from before the last session ended, {ForNobody}";
        if (command.AgeOf(time, chair) - session.Age > FreshWithin)
            return $"The {what} is from over {FreshWithin.TotalMinutes} min before the session began, {ForNobody}";
        return null;
    }

    private string WhyUnclaimed(MachineCommand command, MachineReading reading) =>
        IsOfPreviousSession(command, reading.Time)
            ? $"The reading is from before the last session ended, {ForNobody}"
            : $"No session is open and the reading is over {FreshWithin.TotalMinutes} min old, {ForNobody}";

    private bool IsFresh(MachineCommand command, DateTimeOffset time) =>
        command.AgeOf(time, chair) <= FreshWithin && !IsOfPreviousSession(command, time);

    private bool IsOfPreviousSession(MachineCommand command, DateTimeOffset time)
    {
        TimeSpan age = command.AgeOf(time, chair);
        return EndFor(command) is not null && chair.Previous.Covers(age, time + age);
    }

    /// <summary>A technician's trial is no patient, so its end has no say over a real report.</summary>
    private SessionEnd? EndFor(MachineCommand command) =>
        chair.Previous.End is { IsSimulated: true } && !command.Simulated ? null : chair.Previous.End;
}

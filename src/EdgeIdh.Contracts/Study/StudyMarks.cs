using EdgeIdh.Contracts.Journal;

namespace EdgeIdh.Contracts.Study;

/// <summary>The session is blinded for a study from here on.</summary>
/// <param name="Terms">Null when it no longer is.</param>
public sealed record StudyMark(StudyTerms? Terms = null) : JournalMark
{
    internal override void Check() => Terms?.Check();
}

/// <summary>
/// A <see cref="ScoreCommand"/> as it is recorded. It keeps no id, since a session's thousands would push those of
/// nurses' commands out of the chair's memory.
/// </summary>
public sealed record ScoreMark(string Name, double Value) : JournalMark
{
    internal override void Check() => ScoreCommand.Check(Name, Value);
}

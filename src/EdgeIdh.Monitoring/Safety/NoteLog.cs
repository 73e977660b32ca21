using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>What nurses have noted in a session, numbered from 1 so that a wrong note can be withdrawn.</summary>
internal sealed class NoteLog
{
    private readonly List<CareNote> _notes = [];

    public int Count => _notes.Count;

    /// <returns>The note with its number.</returns>
    public CareNote Add(CareNote note)
    {
        _notes.Add(note with { Number = _notes.Count + 1 });
        return _notes[^1];
    }

    /// <returns>The note as it now stands; null if it was withdrawn already.</returns>
    public CareNote? Withdraw(int number)
    {
        if (_notes[number - 1].Withdrawn)
            return null;

        _notes[number - 1] = _notes[number - 1] with { Withdrawn = true };
        return _notes[number - 1];
    }
}

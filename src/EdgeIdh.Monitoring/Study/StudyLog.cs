using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Study;

/// <summary>Passes a monitor's outputs on, and adds the events that tell of the session's part in a study.</summary>
internal sealed class StudyLog(SignalLayout layout, Action<Output> emit)
{
    private readonly UsableSignal _usable = new(layout);
    private StudyTerms? _terms;
    private double _joinedS;
    private bool _hasSpoken;

    public void Follow(StudyTerms? terms, double timeS)
    {
        if (terms?.Id == _terms?.Id)
            return;

        Announce(StudyStep.Left, timeS);
        _terms = terms;
        _joinedS = timeS;
        Announce(StudyStep.Joined, timeS);
    }

    public void Pass(Output output)
    {
        if (output is SessionEnded)
            Announce(StudyStep.Completed, output.TimeS);
        _usable.Add(output);
        emit(output);

        // A chair blinds a session before it starts it, and a session's first event must be its start.
        if (!_hasSpoken)
        {
            _hasSpoken = true;
            Announce(StudyStep.Joined, _joinedS);
        }
    }

    private void Announce(StudyStep step, double timeS)
    {
        if (_terms is null || !_hasSpoken)
            return;

        emit(new StudyChanged(timeS, step, _terms.Id, _terms.ReadingEveryS, _joinedS)
        {
            UsableRingS = _usable.SecondsOf(Role.Ring),
            UsablePpgS = _usable.SecondsOf(Role.Ppg),
        });
    }
}

using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Live;

/// <summary>Where each patient code is in session, gathered in one round of the chairs for the next.</summary>
internal sealed class PatientSeats
{
    private Dictionary<(string Unit, string Code), Seats> _lastRound = [];
    private Dictionary<(string Unit, string Code), Seats> _thisRound = [];

    /// <summary>Notes that a chair has a code in session.</summary>
    /// <returns>Another chair that had it in the last round, whatever the case of its letters; or null.</returns>
    public ChairId? Claim(ChairId chair, string? code)
    {
        if (code is null)
            return null;

        (string, string) patient = (chair.Unit, code.ToUpperInvariant());
        if (!_thisRound.TryAdd(patient, new Seats(chair, Second: null)))
            _thisRound[patient] = _thisRound[patient] with { Second = chair };

        Seats seats = _lastRound.GetValueOrDefault(patient);
        if (seats.Second is null)
            return null;
        return seats.First == chair ? seats.Second : seats.First;
    }

    public void EndRound()
    {
        Dictionary<(string, string), Seats> spare = _lastRound;
        _lastRound = _thisRound;
        _thisRound = spare;
        _thisRound.Clear();
    }

    private readonly record struct Seats(ChairId First, ChairId? Second);
}

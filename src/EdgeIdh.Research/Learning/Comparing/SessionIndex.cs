using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Comparing;

/// <summary>
/// Finds a sheet's sessions by patient and name, as those come back from a spreadsheet or from pandas.
/// </summary>
internal sealed class SessionIndex
{
    private readonly Dictionary<(string Patient, string Name), List<int>> _exact = [];
    private readonly ILookup<(string Patient, string Name), (string Patient, string Name)> _spellings;
    private readonly HashSet<string> _patients;
    private readonly HashSet<string> _names;

    public SessionIndex(IReadOnlyList<SheetSession> sessions)
    {
        foreach ((int i, SheetSession session) in sessions.Index())
        {
            (string, string) own = (session.Patient, session.Name);
            Add(own, i);
            if (session.Alias is { } alias && alias != own)
                Add(alias, i);
        }

        _spellings = _exact.Keys.ToLookup(key => (Plain(key.Patient), Plain(key.Name)));
        _patients = [.. _exact.Keys.Select(key => Plain(key.Patient))];
        _names = [.. _exact.Keys.Select(key => Plain(key.Name))];
    }

    public bool HasPatient(string patient) => _patients.Contains(Plain(patient));

    /// <summary>Whether any patient has a session of this name.</summary>
    public bool HasSession(string name) => _names.Contains(Plain(name));

    /// <returns>Places in the sheet. None if a changed spelling could be of two.</returns>
    public IReadOnlyList<int> Find(string patient, string name)
    {
        if (_exact.TryGetValue((patient, name), out List<int>? sessions))
            return sessions;
        return _spellings[(Plain(patient), Plain(name))].ToArray() is [var only] ? _exact[only] : [];
    }

    /// <summary>Readers turn 007 into 7, and we put an apostrophe before text that a spreadsheet would run.</summary>
    private static string Plain(string code)
    {
        string bare = code.Trim().TrimStart('\'').Replace('\\', '/');
        return bare.All(char.IsAsciiDigit) ? bare.TrimStart('0') : bare;
    }

    private void Add((string, string) key, int session)
    {
        _exact.TryAdd(key, []);
        _exact[key].Add(session);
    }
}

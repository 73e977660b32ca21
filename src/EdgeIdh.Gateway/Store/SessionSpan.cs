namespace EdgeIdh.Gateway.Store;

/// <summary>Which of a unit's sessions are wanted, recorded or imported.</summary>
/// <param name="FromMs">Since 1970. A margin around the first or last of all dates is no time that .NET has.</param>
/// <param name="Codes">Null for everybody's, and those with no code.</param>
internal sealed record SessionSpan(string Unit, long FromMs, long ToMs, IReadOnlyList<string>? Codes)
{
    public Sql On(Sql timeColumn)
    {
        Sql ofPatients = Sql.If(Codes is not null, $"and patient_code in ({Sql.List(Codes ?? [])})");
        return $"unit = {Unit} and {timeColumn} >= {FromMs} and {timeColumn} < {ToMs} {ofPatients}";
    }
}

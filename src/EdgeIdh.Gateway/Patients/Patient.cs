using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A code means one person only within its unit: two clinics may each have a "17".</summary>
public readonly record struct Patient(string Unit, string Code)
{
    /// <summary>From what a person typed, read as a chair would read it.</summary>
    /// <exception cref="BadInputException">It could not be a unit's id, or a code.</exception>
    public static Patient Parse(string unit, string? code) => new(
        CheckedUnit(unit),
        code?.Trim() switch
        {
            null or "" => throw new BadInputException("The patient's code is missing. Give it as it was typed at the chair."),
            { Length: > PatientCommand.LongestCode } tooLong =>
                throw new BadInputException($"The patient's code \"{tooLong[..PatientCommand.LongestCode]}…\" is too long. A chair takes up to {PatientCommand.LongestCode} characters."),
            var given => given,
        });

    internal static string CheckedUnit(string unit) => new ChairId(unit, "any").Unit;
}

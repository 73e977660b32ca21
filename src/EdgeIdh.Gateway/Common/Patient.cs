using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Gateway.Common;

/// <summary>A code means one person only within its unit: two clinics may each have a "17".</summary>
public readonly record struct Patient(string Unit, string Code)
{
    /// <summary>From what a person typed, read as a chair would read it.</summary>
    /// <exception cref="BadInputException">It could not be a unit's id, or a code.</exception>
    public static Patient Parse(string unit, string? code) => new(
        CheckedUnit(unit),
        CheckedCode(code)
            ?? throw new BadInputException("The patient's code is missing. Give it as it was typed at the chair."));

    internal static string CheckedUnit(string unit) => new ChairId(unit, "any").Unit;

    /// <returns>Null for an empty one.</returns>
    internal static string? CheckedCode(string? typed)
    {
        const int Longest = PatientCommand.LongestCode;
        string? code = PatientHistory.TidyCode(typed);
        if (code is { Length: > Longest })
        {
            throw new BadInputException(
                $"The patient's code \"{code[..Longest]}…\" is too long. A chair takes up to {Longest} characters.");
        }

        return code;
    }
}

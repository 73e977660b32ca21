using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Contracts.Study;

/// <summary>A researcher's own score of the patient now. It is recorded, and nothing at the chair reads it.</summary>
/// <param name="Value">On any scale. Higher means that a fall is more likely.</param>
public sealed record ScoreCommand(string Name, double Value) : Command
{
    public const int MostNames = 8;

    private const int LongestName = 32;

    /// <summary>A name becomes a column's heading and a member of JSON, so it is held to their form.</summary>
    internal static void Check(string name, double value)
    {
        bool isPlain = name.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '_');
        if (!isPlain || name.Length is 0 or > LongestName || !char.IsAsciiLetter(name[0]))
        {
            throw new BadInputException(
                $"\"name\" must be 1 to {LongestName} small letters, digits and underscores, starting with a letter.");
        }

        if (!double.IsFinite(value))
            throw new BadInputException("\"value\" must be a finite number.");
    }

    private protected override void CheckOwnMembers() => Check(Name, Value);
}

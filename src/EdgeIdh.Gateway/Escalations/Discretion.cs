using System.Text.RegularExpressions;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>
/// Keeps patient codes out of what leaves the gateway. A text that may hold one is replaced whole, since a gap in a
/// known sentence would give the code away.
/// </summary>
internal static partial class Discretion
{
    private const int LongestText = 400;
    private const string PlainReason = "Go to the patient. The station has the details.";

    // A shorter code, such as 7, is part of too many numbers and words to be told by that alone.
    private const int ShortestCodeFoundInWords = 3;

    public static string Reason(string? reason, string? patientCode) =>
        IsSafe(reason, patientCode) && !LikeACode().IsMatch(reason!) ? reason! : PlainReason;

    /// <summary>For the name of a chair or of an alarm.</summary>
    public static string Name(string? name, string? patientCode, string otherwise) =>
        IsSafe(name, patientCode) ? name! : otherwise;

    private static bool IsSafe(string? text, string? patientCode) =>
        !string.IsNullOrWhiteSpace(text) && text.Length <= LongestText && !Holds(text, patientCode);

    /// <summary>It ignores case and punctuation, as the station does when it compares codes.</summary>
    private static bool Holds(string text, string? patientCode)
    {
        if (string.IsNullOrEmpty(patientCode))
            return false;

        string bareCode = Punctuation().Replace(patientCode, "");
        if (bareCode.Length >= ShortestCodeFoundInWords)
            return Punctuation().Replace(text, "").Contains(bareCode, StringComparison.OrdinalIgnoreCase);
        if (bareCode.Length > 0 && Punctuation().Split(text).Contains(bareCode, StringComparer.OrdinalIgnoreCase))
            return true;
        return bareCode != patientCode && text.Contains(patientCode, StringComparison.OrdinalIgnoreCase);
    }

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex Punctuation();

    /// <summary>Letters joined to digits, or a long number: perhaps a code that the session had before.</summary>
    [GeneratedRegex(@"\p{L}[-_]?\d|\d{4}")]
    private static partial Regex LikeACode();
}

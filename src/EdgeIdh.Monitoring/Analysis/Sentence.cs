namespace EdgeIdh.Monitoring.Analysis;

internal static class Sentence
{
    /// <summary>Gives a phrase its capital and its full stop.</summary>
    public static string Of(string phrase) =>
        phrase.Length == 0 ? "" : $"{char.ToUpperInvariant(phrase[0])}{phrase[1..]}.";
}

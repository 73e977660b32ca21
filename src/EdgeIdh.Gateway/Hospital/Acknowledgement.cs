using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A receiver's answer to one message.</summary>
/// <param name="Refusal">Its code and its words; null if it accepted the message.</param>
internal sealed record Acknowledgement(string? Refusal)
{
    /// <returns>Null if the text does not answer that message.</returns>
    public static Acknowledgement? Read(string text, string controlId)
    {
        // A segment's fourth character is whichever separator the receiver uses.
        string[][] segments = [.. text.Split('\r', '\n').Where(line => line.Length > 3).Select(line => line.Split(line[3], StringSplitOptions.TrimEntries))];
        if (Array.Find(segments, fields => fields[0] == "MSA") is not [_, var code, .. var rest])
            return null;

        // A receiver that could not parse a message cannot repeat its id. That will do for a refusal, and never for an acceptance.
        string answered = rest.FirstOrDefault("");
        if (code is "AA" or "CA")
            return answered == controlId ? new Acknowledgement(Refusal: null) : null;

        IEnumerable<string> words = rest.Skip(1).Concat(segments.Where(fields => fields[0] == "ERR").SelectMany(fields => fields.Skip(1)));
        return answered == controlId || answered.Length == 0 ? new Acknowledgement(LogText.Printable(string.Join(' ', words.Where(word => word.Length > 0).Prepend(code)))) : null;
    }
}

using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A receiver's answer to one message.</summary>
/// <param name="Refusal">Its code and its words; null if it accepted the message.</param>
/// <param name="FaultsContent">
/// The receiver found an error in the message, so sending it again is unlikely to help.
/// </param>
internal sealed record Acknowledgement(string? Refusal, bool FaultsContent = false)
{
    /// <returns>Null if the text does not answer that message.</returns>
    public static Acknowledgement? Read(string text, string controlId)
    {
        string[][] segments = [.. text.Split('\r', '\n').Where(line => line.Length > 3).Select(FieldsOf)];
        if (Array.Find(segments, fields => fields[0] == "MSA") is not [_, var code, .. var rest])
            return null;

        string answered = rest.FirstOrDefault("");
        if (code is "AA" or "CA")
            return answered == controlId ? new Acknowledgement(Refusal: null) : null;

        // A receiver that could not parse a message cannot repeat its id. That will do for a refusal alone.
        if (answered != controlId && answered.Length > 0)
            return null;

        IEnumerable<string> errors = segments.Where(fields => fields[0] == "ERR").SelectMany(fields => fields.Skip(1));
        IEnumerable<string> words = rest.Skip(1).Concat(errors).Where(word => word.Length > 0);
        return new Acknowledgement(LogText.Printable(string.Join(' ', words.Prepend(code))), code is "AE" or "CE");
    }

    // Each segment is read by itself, by its own fourth character: a faulty header must not hide an acceptance.
    private static string[] FieldsOf(string segment) => segment.Split(segment[3], StringSplitOptions.TrimEntries);
}

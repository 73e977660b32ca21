using System.Text.Json;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Journal;

/// <summary>An entry as a recording holds it. Members that a later version added are passed over.</summary>
public static class JournalJson
{
    /// <exception cref="BadInputException">It is no valid entry.</exception>
    public static JournalEntry Read(JsonElement json)
    {
        Decoder.RequireObject(json);
        JournalEntry entry;
        if (Variants.Find(WireJson.Inputs.JournalMark, json) is not null)
            entry = Decoder.Read(json, WireJson.Inputs.JournalMark);
        else if (Variants.Find(WireJson.Inputs.Command, json) is not null)
            entry = Decoder.Read(json, WireJson.Inputs.Command);
        else
            throw new BadInputException("It holds an entry of a type that this version does not know.");

        entry.Check();
        return entry;
    }

    public static byte[] Write(JournalEntry entry) => entry is Command command
        ? CommandJson.Write(command)
        : JsonSerializer.SerializeToUtf8Bytes((JournalMark)entry, WireJson.Inputs.JournalMark);
}

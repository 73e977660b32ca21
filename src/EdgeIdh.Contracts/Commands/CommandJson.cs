using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Contracts.Commands;

/// <summary>A command as it is sent to a chair.</summary>
public static class CommandJson
{
    private static JsonTypeInfo<Command> Family => WireJson.Inputs.Command;

    /// <summary>A command's <c>type</c>.</summary>
    public static string TypeOf(Command command) => Variants.NameOf(Family, command.GetType());

    public static byte[] Write(Command command) => JsonSerializer.SerializeToUtf8Bytes(command, Family);

    /// <exception cref="BadInputException">It is no valid command.</exception>
    public static Command Read(JsonElement json)
    {
        Decoder.RequireObject(json);
        try
        {
            JsonTypeInfo type = Variants.Find(Family, json) ?? throw UnknownType(json);
            CommandShape.Check(json, type);

            Command command = Decoder.Read(WithoutNulls(json), Family);
            command.Check();
            return command;
        }
        catch (InvalidOperationException error)
        {
            throw new BadInputException("Some of its text is not valid Unicode. Send it as UTF-8.", error);
        }
    }

    private static BadInputException UnknownType(JsonElement json)
    {
        string types = string.Join(", ", Variants.NamesOf(Family));
        if (!json.TryGetProperty(Variants.Member, out JsonElement type) || type.ValueKind == JsonValueKind.Null)
            return Require.Missing(Variants.Member, types);

        string given = Excerpt.Of(type.ToString());
        return new BadInputException($"There is no command of type \"{given}\". Use one of: {types}.");
    }

    /// <summary>Null means absent, as it does in every payload.</summary>
    private static JsonElement WithoutNulls(JsonElement json) => JsonElement.Parse(Wire.Write(writer =>
    {
        foreach (JsonProperty member in json.EnumerateObject())
        {
            if (member.Value.ValueKind != JsonValueKind.Null)
                member.WriteTo(writer);
        }
    }));
}

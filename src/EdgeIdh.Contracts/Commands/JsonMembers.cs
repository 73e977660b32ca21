using System.Text.Json;

namespace EdgeIdh.Contracts.Commands;

/// <summary>Reads an object's members, each null if absent, with errors that its sender can act on.</summary>
public readonly struct JsonMembers
{
    private readonly JsonElement _object;

    public JsonMembers(JsonElement element) =>
        _object = element.ValueKind == JsonValueKind.Object ? element : throw new BadInputException("It is not a JSON object. Send one, with an \"id\" and a \"type\".");

    public static BadInputException Missing(string name, string what) => new($"\"{name}\" is missing. Add it: {what}.");

    /// <summary>The member <c>id</c>, which may be text or a number.</summary>
    public string? Id() => Member("id") is { ValueKind: JsonValueKind.Number } number && number.GetRawText() is { Length: <= 128 } digits ? digits : Text("id");

    public string? Text(string name, int longest = 128)
    {
        if (Member(name) is not { } member)
            return null;

        try
        {
            if (member.ValueKind == JsonValueKind.String && member.GetString() is { } text && text.Length <= longest)
                return text;
        }
        catch (InvalidOperationException)
        {
            // Half a surrogate pair, or bytes that are not UTF-8: refused below like any other non-text.
        }

        throw new BadInputException($"\"{name}\" must be text of at most {longest} characters.");
    }

    public double? Number(string name, double lowest = double.MinValue, double highest = double.MaxValue)
    {
        if (Member(name) is not { } member)
            return null;
        if (member.ValueKind != JsonValueKind.Number || !member.TryGetDouble(out double value) || !double.IsFinite(value))
            throw new BadInputException($"\"{name}\" must be a number, without quotes.");
        return value >= lowest && value <= highest ? value : throw new BadInputException($"\"{name}\" is {value}. Give a value from {lowest} to {highest}.");
    }

    public int? WholeNumber(string name, int lowest, int highest) => Number(name, lowest, highest) switch
    {
        null => null,
        double value when double.IsInteger(value) => (int)value,
        _ => throw new BadInputException($"\"{name}\" must be a whole number."),
    };

    public T? Choice<T>(string name) where T : struct, Enum => Text(name) is { } text
        ? Names.Find<T>(text) ?? throw new BadInputException($"\"{name}\" is \"{text}\". Use one of: {Names.All<T>()}.")
        : null;

    public JsonMembers? Nested(string name) => Member(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Object } member => new JsonMembers(member),
        _ => throw new BadInputException($"\"{name}\" must be an object."),
    };

    /// <summary>Empty if it is absent.</summary>
    public IEnumerable<JsonMembers> List(string name) => Member(name) switch
    {
        null => [],
        { ValueKind: JsonValueKind.Array } member when member.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Object) => member.EnumerateArray().Select(item => new JsonMembers(item)),
        _ => throw new BadInputException($"\"{name}\" must be a list of objects."),
    };

    private JsonElement? Member(string name) =>
        _object.TryGetProperty(name, out JsonElement member) && member.ValueKind != JsonValueKind.Null ? member : null;
}

using System.Text.Json;
using EdgeIdh.Contracts;

namespace EdgeIdh.Reports.Clinical;

/// <summary>An event's or a feature row's members, whether it comes from the monitor or from a stored payload.</summary>
public readonly struct Members(Field[] fields)
{
    public DateTimeOffset? Time { get; init; }

    public static Members Of(JsonElement payload) => new([.. payload.EnumerateObject().Select(FieldOf)])
    {
        Time = payload.TryGetProperty("time", out JsonElement time) && time.ValueKind == JsonValueKind.String && time.TryGetDateTimeOffset(out DateTimeOffset moment) ? moment : null,
    };

    public string? Text(string name) => Array.Find(fields, field => field.Name == name).Text is { } text && !string.IsNullOrWhiteSpace(text) ? text.Trim() : null;

    public double? Number(string name) => Array.Find(fields, field => field.Name == name) is { Name: not null, Text: null, IsKnown: true } found ? found.Number : null;

    private static Field FieldOf(JsonProperty member)
    {
        try
        {
            return member.Value.ValueKind == JsonValueKind.Number && member.Value.TryGetDouble(out double number)
                ? new Field(member.Name, number)
                : new Field(member.Name, member.Value.ValueKind == JsonValueKind.String ? member.Value.GetString() : null);
        }
        catch (InvalidOperationException)
        {
            // JSON may escape half of a character, which no string can be made from.
            return default;
        }
    }
}

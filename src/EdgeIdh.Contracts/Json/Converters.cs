using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Contracts.Json;

/// <summary>A member's value that cannot be used. The message says what would do: "must be a number".</summary>
internal sealed class BadValueException(string requirement) : JsonException(requirement);

/// <summary>One of an enum's values, by its name as a person might type it.</summary>
/// <param name="otherwise">What a name that this version does not know stands for; null to refuse it.</param>
internal sealed class ChoiceConverter<T>(T? otherwise = null) : JsonConverter<T> where T : struct, Enum
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.String)
            throw new BadValueException($"must be text. Use one of: {Names.All<T>()}");

        string name = reader.GetString()!;
        return Names.Find<T>(name)
            ?? otherwise
            ?? throw new BadValueException($"is \"{Excerpt.Of(name)}\". Use one of: {Names.All<T>()}");
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.Name());
}

/// <summary>A number with every digit kept, since a replay must be given the very same inputs.</summary>
internal class ExactNumberConverter : JsonConverter<double>
{
    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out double value) && double.IsFinite(value))
            return value;
        throw new BadValueException("must be a number, without quotes");
    }

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value);
}

/// <summary>A number as it is published: the digits of its CSV cell, and null when unknown.</summary>
internal sealed class PublishedNumberConverter : ExactNumberConverter
{
    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Null ? double.NaN : base.Read(ref reader, typeToConvert, options);

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
        writer.WritePublishedNumber(value);
}

/// <summary>A count. Many languages write 2 as 2.0, so that is one too.</summary>
internal sealed class WholeNumberConverter : JsonConverter<int>
{
    public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        double value = 0;
        bool isNumber = reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out value);
        if (isNumber && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue)
            return (int)value;
        throw new BadValueException("must be a whole number");
    }

    public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value);
}

internal sealed class TextConverter : JsonConverter<string>
{
    public override string Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.String)
            throw new BadValueException("must be text, in quotes");
        return reader.GetString()!;
    }

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value);
}

/// <summary>A command's id, which its sender may give as text or as a number.</summary>
internal sealed class IdConverter : JsonConverter<string>
{
    public override string Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType switch
        {
            JsonTokenType.String => reader.GetString()!,
            JsonTokenType.Number => JsonElement.ParseValue(ref reader).GetRawText(),
            _ => throw new BadValueException("must be text or a number"),
        };

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value);
}

/// <summary>A moment in ISO 8601. It is written in UTC, to the millisecond.</summary>
internal sealed class TimeConverter : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.String && Wire.TryParseTime(reader.GetString()!, out DateTimeOffset time))
            return time;
        throw new BadValueException($"must be {Wire.TimeForm}");
    }

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(Wire.Text(value));
}

/// <summary>Yes and no as 1 and 0.</summary>
internal sealed class FlagConverter : JsonConverter<bool>
{
    public override bool Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetDouble() == 1;

    public override void Write(Utf8JsonWriter writer, bool value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value ? 1 : 0);
}

using System.Globalization;
using System.Text.Json;
using EdgeIdh.Contracts;

namespace EdgeIdh.Reports;

public static class PlotJson
{
    /// <summary>Writes the chart module's <c>{x, y}</c>, to seven digits, with null for an unknown value.</summary>
    public static void WriteSeries(this Utf8JsonWriter json, string name, IReadOnlyList<(double X, double Y)> points)
    {
        json.WriteStartObject(name);
        json.WriteNumbers("x", points.Select(point => point.X));
        json.WriteNumbers("y", points.Select(point => point.Y));
        json.WriteEndObject();
    }

    /// <summary>Writes an object of fields, or null.</summary>
    public static void WriteObject(this Utf8JsonWriter json, string name, Field[]? fields)
    {
        if (fields is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        json.WriteFields(fields);
        json.WriteEndObject();
    }

    private static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> numbers)
    {
        Span<byte> text = stackalloc byte[32];
        json.WriteStartArray(name);
        foreach (double number in numbers)
        {
            if (double.IsFinite(number) && number.TryFormat(text, out int length, "G7", CultureInfo.InvariantCulture))
                json.WriteRawValue(text[..length], skipInputValidation: true);
            else
                json.WriteNullValue();
        }

        json.WriteEndArray();
    }
}

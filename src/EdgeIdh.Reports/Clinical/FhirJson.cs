using System.Text.Json.Nodes;
using EdgeIdh.Contracts;

namespace EdgeIdh.Reports.Clinical;

/// <summary>FHIR's data types. It allows no null, no empty list and no empty object, so those are left out.</summary>
internal static class FhirJson
{
    public static JsonObject? Element(params (string Name, JsonNode? Value)[] members)
    {
        var element = new JsonObject();
        foreach ((string name, JsonNode? value) in members.Where(member => member.Value is not null))
            element[name] = value;
        return element.Count > 0 ? element : null;
    }

    public static JsonArray? List(params JsonNode?[] items)
    {
        JsonNode[] present = [.. items.OfType<JsonNode>()];
        return present.Length > 0 ? new JsonArray(present) : null;
    }

    public static JsonArray? Identifier(string system, string? value) =>
        Printable(value) is { } text ? List(Element(("system", system), ("value", text))) : null;

    public static JsonObject? Coding(string system, string code, string? display = null)
    {
        string token = string.Concat(code.Select(c => char.IsWhiteSpace(c) || char.IsControl(c) ? '_' : c));
        return Element(("system", system), ("code", token.Length > 0 ? token : null), ("display", display));
    }

    public static JsonObject? Concept(string system, string code, string? display = null) =>
        Concept(Coding(system, code, display));

    public static JsonObject? Concept(params JsonObject?[] codings) => Element(("coding", List(codings)));

    public static JsonObject? Quantity(double value, int decimals, string unit, string ucum) => Element(
        ("value", Math.Round(value, decimals)),
        ("unit", unit),
        ("system", "http://unitsofmeasure.org"),
        ("code", ucum));

    public static JsonObject? MmHg(double value) => Quantity(value, 2, "mmHg", "mm[Hg]");

    public static JsonObject? Percent(double share) => Quantity(100 * share, 1, "%", "%");

    public static JsonArray? Note(string? text) => List(Element(("text", Printable(text))));

    private static string? Printable(string? text)
    {
        string printable = (text ?? "").OnOneLine().Trim();
        return printable.Length > 0 ? printable : null;
    }
}

using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Patients;

/// <summary>The patient's code in a stored payload.</summary>
internal static class CodeMember
{
    private const string Name = "patient_code";

    private static readonly JsonSerializerOptions Style = JsonStyle.NewOptions();

    /// <summary>
    /// It edits the payload, not its type, so that a newer chair's events are blanked too and lose nothing.
    /// </summary>
    /// <returns>Null if the payload names no such code.</returns>
    public static RawJson? Blanked(RawJson payload, Func<string, bool> isUnwanted)
    {
        if (JsonNode.Parse(payload.Utf8) is not JsonObject json || json[Name] is not { } code || !isUnwanted($"{code}"))
            return null;

        json[Name] = null;
        return new RawJson(json.ToJsonString(Style));
    }
}

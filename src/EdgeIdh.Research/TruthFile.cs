using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research;

/// <summary><c>truth.json</c>: what kind of session was simulated, and when its fall came.</summary>
internal static class TruthFile
{
    public const string Name = "truth.json";

    public static void Write(Stream stream, SessionTruth truth)
    {
        using var json = new Utf8JsonWriter(stream, JsonOutput.ForPeople);
        json.WriteStartObject();
        json.WriteNumber("version", 1);
        json.WriteString("kind", truth.Kind.Name());
        json.WriteBoolean("has_sign_before", truth.HasSignBefore);
        if (truth.FallS is { } fallS)
            json.WriteNumber("fall_s", fallS);
        else
            json.WriteNull("fall_s");
        json.WriteNumber("limit_mmhg", truth.LimitMmHg);
        json.WriteEndObject();
    }
}

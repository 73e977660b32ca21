using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Machines;

/// <summary>
/// What must be remembered of a machine between its messages, and across a restart, to count each reading once and to
/// allow for its clock.
/// </summary>
public sealed record MachineMemory
{
    public const int CurrentVersion = 1;

    private const int MostReadings = 64;

    public static MachineMemory None { get; } = new() { Version = CurrentVersion, SeenReadings = [] };

    public required int Version { get; init; }

    /// <summary>The marks of the readings that it has shown lately, oldest first.</summary>
    public required IReadOnlyList<string> SeenReadings { get; init; }

    /// <summary>The newest of them, dated by our clock.</summary>
    public MachineReading? LastReading { get; init; }

    /// <summary>By our clock.</summary>
    public DateTimeOffset? LastHeard { get; init; }

    /// <summary>The time on its newest message, by its own clock.</summary>
    public DateTimeOffset? NewestSent { get; init; }

    /// <summary>How far its clock is behind ours; null until that is known.</summary>
    public double? ClockBehindS { get; init; }

    /// <summary>The same by the last message, if that seemed late, as all do once a clock is set back.</summary>
    public double? SuspectedBehindS { get; init; }

    public DateTimeOffset? SuspectedSince { get; init; }

    /// <summary>What this version cannot read is forgotten. The chair still knows a repeat by its time.</summary>
    public static MachineMemory Read(string? json)
    {
        if (json is null)
            return None;

        try
        {
            MachineMemory? memory = JsonSerializer.Deserialize(json, MemoryJson.Default.MachineMemory);
            return memory?.Version == CurrentVersion ? memory : None;
        }
        catch (JsonException)
        {
            return None;
        }
    }

    public string Write() => JsonSerializer.Serialize(this, MemoryJson.Default.MachineMemory);

    internal MachineMemory Seeing(string mark) =>
        this with { SeenReadings = [.. SeenReadings.TakeLast(MostReadings - 1), mark] };
}

/// <summary>What one message amounts to.</summary>
/// <param name="Reports">For the chair, in order.</param>
/// <param name="Skipped">Why each part that was left out could not be used.</param>
public sealed record MachineNews(
    MachineMemory Memory, IReadOnlyList<MachineReport> Reports, IReadOnlyList<string> Skipped);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true)]
[JsonSerializable(typeof(MachineMemory))]
internal sealed partial class MemoryJson : JsonSerializerContext;

using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Signals;

namespace EdgeIdh.Recordings.Idh;

/// <summary>What a recording says of itself. With the inputs that follow it, it settles every output.</summary>
public sealed record RecordingHeader(SignalLayout Layout, MonitorSettings Settings, SourceKind SourceKind)
{
    /// <summary>The scenario and seed, or the file's name.</summary>
    public string? Source { get; init; }

    /// <summary>The version of EdgeIdh that wrote it.</summary>
    public string? Software { get; init; }

    /// <summary>A simulated patient's code. A real one's comes with the command that starts the session.</summary>
    public string? Patient { get; init; }

    public string? Unit { get; init; }

    public string? Chair { get; init; }

    public string? Session { get; init; }

    /// <summary>The wall clock at the first sample, if a chair made the recording.</summary>
    public DateTimeOffset? Started { get; init; }

    /// <summary>Session seconds for each second of the wall clock, if a chair made the recording.</summary>
    public double? Speed { get; init; }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters =
    [
        typeof(SnakeCase<Role>), typeof(SnakeCase<SourceKind>), typeof(SnakeCase<AccessType>),
        typeof(SnakeCase<CuffRules>), typeof(SnakeCase<MethodRole>),
    ])]
[JsonSerializable(typeof(RecordingHeader))]
internal sealed partial class RecordingJson : JsonSerializerContext;

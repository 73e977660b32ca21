using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports;

/// <summary>What a report says of its session beyond the outputs.</summary>
/// <param name="Name">The input's file name, or the session's id.</param>
/// <param name="SourceKind"><c>hardware</c>, <c>simulated</c> or <c>file</c>.</param>
public sealed record ReportHeading(string Name, string? SourceKind, double DurationS)
{
    public string? Unit { get; init; }

    public string? Chair { get; init; }

    /// <summary>What the nurses call the chair.</summary>
    public string? ChairName { get; init; }

    /// <summary>As it stands now, which may not be what the session started with.</summary>
    public string? PatientCode { get; init; }

    /// <summary>Times are then shown in the reader's zone.</summary>
    public DateTimeOffset? Started { get; init; }

    /// <summary>For a file whose clock may have no date or zone. Times are then shown by that clock.</summary>
    public WrittenClock? WrittenStart { get; init; }

    public IReadOnlyList<ChannelInfo> Channels { get; init; } = [];

    /// <summary>How each method has done so far, for a run that was stopped before the session's end.</summary>
    public IReadOnlyList<MethodStatus> Methods { get; init; } = [];

    /// <summary>Readings beside the centred trend, which needs every beat. If null, the trailing one stands in.</summary>
    public IReadOnlyList<CuffPair>? CentredPairs { get; init; }

    /// <summary>Where the recording can be downloaded, as a link from the report's own address.</summary>
    public string? RecordingLink { get; init; }

    /// <summary>What was assumed or passed over, or is still missing.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>The clock at a file's first sample, as the file gives it.</summary>
public sealed record WrittenClock(string Text, double SecondsOfDay);

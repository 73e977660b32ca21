namespace EdgeIdh.Gateway.Machines;

internal sealed record MachineProblem(DateTimeOffset Time, string Text);

/// <summary>A machine as the Fleet page lists it. The counts are since the gateway started.</summary>
/// <param name="Source">The name under which it has, or may be given, a chair.</param>
/// <param name="Protocol"><c>pcd01</c>, <c>k2</c> or <c>k1</c>.</param>
internal sealed record MachineView(string Source, string Protocol)
{
    public const string Pcd01 = "pcd01";

    /// <summary>With the next, null for a sender that has no chair.</summary>
    public string? Unit { get; init; }

    public string? Chair { get; init; }

    /// <summary>Its chair is in the settings, and cannot be changed here.</summary>
    public bool FromSettings { get; init; }

    public DateTimeOffset? LastHeard { get; init; }

    /// <summary>Negative if its clock is ahead. It is allowed for.</summary>
    public double? ClockBehindS { get; init; }

    public long Messages { get; init; }

    /// <summary>Values, readings and messages that were skipped or refused.</summary>
    public long Skipped { get; init; }

    /// <summary>Reports that its chair has not yet taken.</summary>
    public int Waiting { get; init; }

    /// <summary>Why the last was skipped or refused.</summary>
    public MachineProblem? Problem { get; init; }
}

/// <param name="Listening">Where PCD-01 is taken; null if it is not.</param>
/// <param name="Refused">Connections and frames that were refused before it was known whose they are.</param>
/// <param name="Problem">Why the last of those was.</param>
internal sealed record MachineList(
    string? Listening, long Refused, MachineProblem? Problem, IReadOnlyList<MachineView> Items);

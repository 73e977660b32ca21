namespace EdgeIdh.Gateway.Live;

/// <summary>What became of a command.</summary>
/// <param name="Error">Null if it was done.</param>
/// <param name="IsUnknown">No answer came, so it may have been done.</param>
internal sealed record CommandOutcome(string? Error, bool IsUnknown = false)
{
    /// <summary>The chair itself has refused it, and would do so again.</summary>
    public bool IsFinalRefusal { get; init; }

    public static CommandOutcome Done { get; } = new(Error: null);

    public static CommandOutcome Unanswered { get; } =
        new("The chair did not answer, so it may or may not have been done. Check at the chair.", IsUnknown: true);

    public static CommandOutcome Offline { get; } = new("The chair is offline, so it cannot be told. Go to the chair.");

    public static CommandOutcome OtherSession { get; } = new("That session is no longer open at this chair.");

    public static CommandOutcome OtherInstance { get; } =
        new("The chair that this was meant for has restarted or gone. Look at the chair, and give it again.");

    public static CommandOutcome Ambiguous { get; } =
        new("Two chairs are using this id. Say which by \"session\" or \"instance\", and call a technician.");

    public static CommandOutcome Inseparable { get; } =
        new("Two chairs are using this id, and their version cannot tell whose a command is. Call a technician.");
}

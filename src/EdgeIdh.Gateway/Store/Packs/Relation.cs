namespace EdgeIdh.Gateway.Store;

/// <summary>
/// What a column follows. From one row to the next, it changes by a weighted sum of the terms, and of some of its own
/// earlier changes. The weights are learnt, so a relation that is wrong costs room and nothing else.
/// </summary>
internal sealed record Relation(params Series[] Terms)
{
    /// <summary>For a column that follows only its own past. Twelve rows are a minute.</summary>
    public static Relation None { get; } = new() { OwnLags = [1, 2, 12] };

    /// <summary>How many changes ago each of those is.</summary>
    public int[] OwnLags { get; init; } = [];

    /// <summary>Takes a row and its value to the scale on which that sum holds.</summary>
    public Func<int, double, double> Straighten { get; init; } = (_, value) => value;

    /// <summary>Undoes <see cref="Straighten"/>.</summary>
    public Func<int, double, double> Restore { get; init; } = (_, value) => value;

    /// <summary>A row's value where it is known without the terms.</summary>
    public Func<int, double?> Outright { get; init; } = _ => null;
}

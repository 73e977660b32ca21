namespace EdgeIdh.Research;

internal static class AllCores
{
    /// <summary>Maps items in parallel and keeps their order. PLINQ cannot be compiled ahead of time.</summary>
    /// <exception cref="Exception">The first that <paramref name="map"/> threw, unwrapped.</exception>
    public static TResult[] MapOnAllCores<T, TResult>(
        this IEnumerable<T> items, Func<T, TResult> map, CancellationToken cancellation = default)
    {
        T[] inputs = [.. items];
        var results = new TResult[inputs.Length];
        Parallel.ForAsync(0, inputs.Length, cancellation, (i, _) =>
        {
            results[i] = map(inputs[i]);
            return ValueTask.CompletedTask;
        }).GetAwaiter().GetResult();
        return results;
    }
}

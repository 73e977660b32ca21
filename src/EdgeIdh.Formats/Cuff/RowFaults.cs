namespace EdgeIdh.Formats.Cuff;

/// <summary>Counts a table's faulty rows and keeps the first few, so that one run shows them together.</summary>
internal sealed class RowFaults
{
    private const int MostShown = 10;

    private readonly SortedSet<(long Line, string Cause, string Remedy)> _first = [];

    public int Count { get; private set; }

    public string Causes =>
        string.Join("; ", _first.Select(fault => fault.Cause)) + (
            Count > MostShown ? $"; and {Count - MostShown} more" : "");

    /// <summary>For the first of them.</summary>
    public string Remedy => _first.Min.Remedy;

    /// <param name="text">Two sentences: the place and cause, then the remedy.</param>
    public void Add(long line, string text)
    {
        int end = text.LastIndexOf(". ", StringComparison.Ordinal);
        Count++;
        _first.Add((line, text[..end], text[(end + ". ".Length)..]));
        if (_first.Count > MostShown)
            _first.Remove(_first.Max);
    }
}

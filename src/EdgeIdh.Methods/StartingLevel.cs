using System.Runtime.InteropServices;
using EdgeIdh.Signals;

namespace EdgeIdh.Methods;

/// <summary>The mean of a value over the first five minutes of rows in which it was known.</summary>
public sealed class StartingLevel
{
    public const int Minutes = 5;

    private readonly List<double> _first = [];

    public double Mean => Statistics.Mean(CollectionsMarshal.AsSpan(_first));

    public void Add(double value)
    {
        if (_first.Count < Minutes * RecentRows.PerMinute && !double.IsNaN(value))
            _first.Add(value);
    }
}

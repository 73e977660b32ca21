using System.Collections.Frozen;

namespace EdgeIdh.Methods;

/// <summary>A number for each of a fixed set of names, NaN until it is set.</summary>
public sealed class NamedValues
{
    private readonly FrozenDictionary<string, int> _places;
    private readonly double[] _values;

    /// <exception cref="ArgumentException">A name comes twice.</exception>
    public NamedValues(IEnumerable<string> names)
    {
        _places = names.Index().ToDictionary(name => name.Item, name => name.Index).ToFrozenDictionary();
        _values = new double[_places.Count];
        Values.Fill(double.NaN);
    }

    private NamedValues(NamedValues original)
    {
        _places = original._places;
        _values = [.. original._values];
    }

    /// <summary>In the order of their names.</summary>
    public Span<double> Values => _values;

    /// <summary>A name that is not in the set reads as NaN, and cannot be set.</summary>
    public double this[string name]
    {
        get => _places.TryGetValue(name, out int place) ? _values[place] : double.NaN;
        set => _values[_places[name]] = value;
    }

    /// <summary>Yes and no are 1 and 0.</summary>
    public void SetFlag(string name, bool holds) => this[name] = holds ? 1 : 0;

    public NamedValues Copy() => new(this);
}

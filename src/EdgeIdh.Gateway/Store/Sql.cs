using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// A statement written as an interpolated string. Every hole becomes a parameter, so text cannot become SQL by
/// oversight. A time is stored as milliseconds since 1970, which both databases index alike.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Sql(int literalLength, int formattedCount)
{
    private const char ParameterMark = '\0';

    private readonly StringBuilder _text = new(literalLength + 4 * formattedCount);
    private readonly List<object?> _values = new(formattedCount);

    public IReadOnlyList<object?> Values => _values;

    /// <summary>Text from this program's own source or resources, never from outside.</summary>
    public static Sql Trusted(string text)
    {
        var sql = new Sql(text.Length, 0);
        sql.AppendLiteral(text);
        return sql;
    }

    /// <summary>A clause that is there only if a condition holds.</summary>
    public static Sql If(bool condition, Sql clause) => condition ? clause : new Sql(0, 0);

    /// <summary>Holds a query to some units, by its column <c>unit</c>; to all, if none is named.</summary>
    public static Sql AndUnitIn(IReadOnlyList<string> units) => If(units.Count > 0, $"and unit in ({List(units)})");

    /// <summary>What goes in the brackets after <c>in</c>. It may be empty.</summary>
    public static Sql List<T>(IEnumerable<T> values) =>
        values.Aggregate((Sql)$"null", (earlier, value) => $"{earlier}, {value}");

    public void AppendLiteral(string text) => _text.Append(text);

    public void AppendFormatted(object? value)
    {
        if (value is Sql clause)
        {
            _text.Append(clause._text);
            _values.AddRange(clause._values);
            return;
        }

        _text.Append(ParameterMark);
        _values.Add(value switch
        {
            DateTimeOffset time => time.ToUnixTimeMilliseconds(),
            TimeSpan span => (long)span.TotalMilliseconds,
            bool flag => flag ? 1L : 0L,
            int number => (long)number,
            RawJson json => json.ToString(),

            // PostgreSQL has no way to store this one character.
            string text => text.Replace('\0', '\uFFFD'),
            _ => value,
        });
    }

    /// <summary>The text with a mark for each parameter: the same whatever the values.</summary>
    public override string ToString() => _text.ToString();

    /// <summary>The text with its parameters numbered from <c>$1</c>, which both databases take.</summary>
    public string Numbered()
    {
        string[] parts = ToString().Split(ParameterMark);
        var numbered = new StringBuilder(parts[0]);
        for (int i = 1; i < parts.Length; i++)
            numbered.Append(CultureInfo.InvariantCulture, $"${i}{parts[i]}");
        return numbered.ToString();
    }
}

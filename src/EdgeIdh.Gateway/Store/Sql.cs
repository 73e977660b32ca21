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

    public void AppendLiteral(string text) => _text.Append(text);

    public void AppendFormatted(object? value)
    {
        if (value is Sql clause)
        {
            _text.Append(clause._text);
            _values.AddRange(clause._values);
            return;
        }

        _text.Append('\0');
        _values.Add(value switch
        {
            DateTimeOffset time => time.ToUnixTimeMilliseconds(),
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
    public string Numbered() => string.Concat(ToString().Split('\0').Select((part, i) => i == 0 ? part : string.Create(CultureInfo.InvariantCulture, $"${i}{part}")));
}

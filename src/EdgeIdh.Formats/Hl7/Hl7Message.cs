using System.Text.RegularExpressions;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Hl7;

/// <summary>An HL7 version 2 message, cut into segments. No error quotes it: it may hold a patient's name.</summary>
public sealed class Hl7Message
{
    private const string NoHeader = "It is not an HL7 message: it does not start with MSH and its five separators.";

    private Hl7Message(IReadOnlyList<Hl7Segment> segments) => Segments = segments;

    public IReadOnlyList<Hl7Segment> Segments { get; }

    public Hl7Segment Header => Segments[0];

    /// <exception cref="BadInputException">It does not start with a header, or holds a second one.</exception>
    public static Hl7Message Parse(string text)
    {
        // The standard ends a segment with a carriage return, and many senders use a line feed.
        string[] lines = text.TrimStart('\uFEFF').Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        if (lines is not [['M', 'S', 'H', var field, var component, var repetition, var escape, var part, ..], ..])
            throw new BadInputException(NoHeader);

        char[] marks = [field, component, repetition, escape, part];
        if (marks.Distinct().Count() < marks.Length || marks.Any(char.IsLetterOrDigit))
            throw new BadInputException("Its five separators, after MSH, are not five different marks.");

        var separators = new Separators(field, component, repetition, escape, part);
        Hl7Segment[] segments = [.. lines.Select(line => new Hl7Segment(line, separators))];
        if (segments.Skip(1).Any(segment => segment.Name == "MSH"))
            throw new BadInputException("It holds two messages in one frame. Send each in a frame of its own.");
        return new Hl7Message(segments);
    }
}

internal sealed record Separators(char Field, char Component, char Repetition, char Escape, char Subcomponent);

/// <summary>One line of a message. Fields and components count from 1, as in the standard.</summary>
public sealed class Hl7Segment
{
    private readonly string[] _fields;
    private readonly Separators _separators;

    internal Hl7Segment(string line, Separators separators)
    {
        _fields = line.Split(separators.Field);
        _separators = separators;
    }

    public string Name => _fields[0];

    /// <summary>A component of a field's first repetition, trimmed and unescaped; empty if it is absent.</summary>
    public string Text(int field, int component = 1) => Components(field).ElementAtOrDefault(component - 1) ?? "";

    public string[] Components(int field)
    {
        // MSH-1 is the first separator itself, so that segment's fields stand one place earlier than their numbers.
        string whole = _fields.ElementAtOrDefault(Name == "MSH" ? field - 1 : field) ?? "";
        string firstRepetition = whole.Split(_separators.Repetition)[0];
        return [.. firstRepetition.Split(_separators.Component, StringSplitOptions.TrimEntries).Select(Unescape)];
    }

    private string Unescape(string text)
    {
        if (!text.Contains(_separators.Escape, StringComparison.Ordinal))
            return text;

        string mark = Regex.Escape($"{_separators.Escape}");
        return Regex.Replace(text, $"{mark}([FSRET]){mark}", sequence => sequence.Groups[1].Value switch
        {
            "F" => $"{_separators.Field}",
            "S" => $"{_separators.Component}",
            "R" => $"{_separators.Repetition}",
            "T" => $"{_separators.Subcomponent}",
            _ => $"{_separators.Escape}",
        });
    }
}

using System.Text.Json.Serialization;

namespace EdgeIdh.Contracts.Events;

/// <summary>
/// Something that happened once. Its properties are its members on the wire, and its columns in a table.
/// </summary>
/// <param name="Type">Its published <c>type</c>.</param>
public abstract record SessionEvent(double TimeS, [property: JsonIgnore] string Type) : Output(TimeS)
{
    /// <summary>Who caused it, if a command said.</summary>
    [JsonPropertyOrder(1)]
    public string? By { get; init; }

    /// <summary>False for a decoded event that lacks a member without which it means nothing.</summary>
    internal virtual bool IsWhole => true;

    public sealed override Field[] Fields() => Field.AllOf(EventJson.Write(this));
}

/// <summary>Stands for a message that the chair no longer has, so that receipts can pass its number.</summary>
public sealed record MessageLost() : SessionEvent(double.NaN, TypeName)
{
    internal const string TypeName = "lost";
}

/// <summary>An event that this version cannot read, most likely a later version's. It is kept as it was sent.</summary>
public sealed record UnknownEvent(double TimeS, string Type) : SessionEvent(TimeS, Type);

using System.Text.Json.Serialization;

namespace EdgeIdh.Contracts.Journal;

/// <summary>
/// Anything but samples that a session is told, and so that its recording holds: someone's
/// <see cref="Commands.Command"/>, or the chair's own <see cref="JournalMark"/>.
/// </summary>
public abstract record JournalEntry
{
    /// <summary>Who or what gave it, in the sender's words.</summary>
    [JsonPropertyOrder(2)]
    public string? By { get; init; }

    /// <summary>Called on each entry that is decoded.</summary>
    /// <exception cref="BadInputException">A member is out of its range, or contradicts another.</exception>
    internal virtual void Check()
    {
    }
}

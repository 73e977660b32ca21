namespace EdgeIdh.Gateway.Common;

/// <summary>One line about the gateway itself, for the Fleet page.</summary>
/// <param name="Subject">Such as "Clock".</param>
/// <param name="Text">Its state in a sentence and, if it needs attention, what to do.</param>
internal sealed record GatewayFact(string Subject, string Text, bool NeedsAttention)
{
    /// <summary>While it needs attention, a technician sees it on every page.</summary>
    internal bool IsBanner { get; init; }
}

/// <summary>A part of the gateway that reports on itself. The Fleet page asks every few seconds.</summary>
internal interface IGatewayFacts
{
    /// <summary>What holds now. It must be quick, and must not throw when the store is down.</summary>
    IEnumerable<GatewayFact> Facts();
}

namespace EdgeIdh.Contracts.Messages;

/// <summary>One payload for one of a chair's topics.</summary>
public sealed record Message(Topic Topic, byte[] Payload)
{
    /// <summary>State is retained, and a newer message of its topic makes it obsolete.</summary>
    public bool IsState =>
        Topic is Topic.Status or Topic.Info or Topic.Health or Topic.Alarms or Topic.GatewayAlarms or Topic.Checkpoint;
}

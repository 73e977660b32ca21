using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>Tells the Fleet page of each receiver.</summary>
internal sealed class EscalationFacts(Escalator escalator) : IGatewayFacts
{
    public IEnumerable<GatewayFact> Facts() => escalator.Receivers.Select(receiver =>
    {
        string text = $"{receiver.Name} is told after {receiver.AfterS} s. {LastTry(receiver)}";
        return new GatewayFact("Escalation", text, NeedsAttention: receiver.Failure is not null);
    });

    private static string LastTry(ReceiverState receiver) => receiver switch
    {
        { Tried: null } => "It has not been tried since the gateway started.",
        { Failure: null } => "It took the last post.",
        _ => $"{receiver.Failure} Mend it, and then send a test from the alarm log.",
    };
}

using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Gateway.Fleet;

/// <summary>The gateway's clock and certificate, and any of its links that is down.</summary>
internal sealed class ServiceFacts(
    SiteClock clock, StoreQueue store, IBroker broker, Hl7Queue hospital, GatewaySettings settings) : IGatewayFacts
{
    private const string GiveTimeServer = "Give the gateway the site's time server.";

    public IEnumerable<GatewayFact> Facts()
    {
        ClockCheck check = clock.Check();
        yield return new GatewayFact("Clock", Describe(check), check.Standing != ClockStanding.Checked);

        if (settings.Credentials is { } own)
        {
            string? warning = own.ExpiryWarning(clock.Now);
            string standing = $"It lasts until {own.Certificate.Expires():yyyy-MM-dd}.";
            yield return new GatewayFact("Certificate", warning ?? standing, warning is not null) { IsBanner = true };
        }

        if (!store.IsStoring)
            yield return new GatewayFact("Store", "It is down. The chairs keep what is missing.", NeedsAttention: true);
        if (!broker.IsConnected)
            yield return new GatewayFact("Broker", "It cannot be reached, so no chair is heard.", NeedsAttention: true);
        if (hospital.Failure is { } failure)
            yield return new GatewayFact("HL7", $"The receiver cannot be reached: {failure}", NeedsAttention: true);
    }

    private static string Describe(ClockCheck check)
    {
        string side = check.Ahead > TimeSpan.Zero ? "ahead of" : "behind";
        string witness = $"the network time at chair {check.Witness}";
        return check switch
        {
            { Standing: ClockStanding.Unchecked } =>
                $"Nothing at this site has network time, so every time on record may be wrong. {GiveTimeServer}",
            { Standing: ClockStanding.Wrong } => $"It is {check.Ahead.InWords()} {side} {witness}. {GiveTimeServer}",
            { Witness: null } => "It is set from the network, and every chair follows it.",
            _ => $"It agrees with {witness}, and every chair follows it.",
        };
    }
}

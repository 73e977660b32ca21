using System.Security.Cryptography;
using System.Text.Json;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Site.Updates;

/// <summary>What the gateway tells a chair that calls.</summary>
/// <param name="Certificate">A renewed one, as PEM.</param>
internal sealed record CheckIn(Offer? Offer = null, string? Certificate = null);

/// <summary>What waits in the gateway's folder for chairs: signed packages, and renewed certificates.</summary>
public sealed class Shelf(string gatewayFolder)
{
    public const string CheckInRoute = "/api/v1/check-in", PackageRoute = "/api/v1/package";

    private const string PlanEnding = "plan.json", Remedy = "Offer the package again.";

    private static readonly string[] Architectures = ["arm64", "amd64"];

    private string Packages => Path.Combine(gatewayFolder, "updates");

    /// <summary>The JSON that <see cref="CheckInRoute"/> answers.</summary>
    public string CheckInJson(CallingChair caller, Rollout rollout)
    {
        Offer? offer = OfferFor(caller.Architecture);
        if (offer is not null && !rollout.Reaches(caller, offer, PlanOf(offer)))
            offer = null;

        string renewalPath = RenewalPath(Identity.Of(caller.Id));
        string? certificate = File.Exists(renewalPath) ? File.ReadAllText(renewalPath) : null;
        return JsonSerializer.Serialize(new CheckIn(offer, certificate), SiteJson.Default.CheckIn);
    }

    /// <summary>Null if none is offered.</summary>
    public string? PackageFor(string? architecture)
    {
        if (OfferFor(architecture) is null)
            return null;

        string path = PathOf(architecture!, "deb");
        return File.Exists(path) ? path : null;
    }

    /// <summary>Chairs that already run a package keep it.</summary>
    public void Withdraw()
    {
        if (Directory.Exists(Packages))
            Directory.Delete(Packages, recursive: true);
    }

    internal Offer Put(DebPackage package, RolloutPlan plan, ECDsa siteKey, DateTimeOffset now)
    {
        // The offer goes first and comes back last, so that no chair meets it beside another's package or plan.
        string offerPath = PathOf(package.Architecture, "json");
        PrivateFiles.MakeFolder(Packages);
        File.Delete(offerPath);
        Offer offer = Offer.Of(package, siteKey, now);
        PrivateFiles.Write(PathOf(package.Architecture, "deb"), package.CopyTo);
        VersionedJson.Save(PathOf(package.Architecture, PlanEnding), plan, SiteJson.Default.RolloutPlan);
        VersionedJson.Save(offerPath, offer, SiteJson.Default.Offer);
        return offer;
    }

    internal string RenewalPath(Identity chair) => Path.Combine(gatewayFolder, "renewals", $"{chair.CommonName}.crt");

    internal void RemoveRenewal(Identity chair)
    {
        if (File.Exists(RenewalPath(chair)))
            File.Delete(RenewalPath(chair));
    }

    private string PathOf(string architecture, string ending) => Path.Combine(Packages, $"{architecture}.{ending}");

    private Offer? OfferFor(string? architecture)
    {
        if (architecture is null || !Architectures.Contains(architecture))
            return null;

        string path = PathOf(architecture, "json");
        return File.Exists(path) ? VersionedJson.Load(path, SiteJson.Default.Offer, Remedy) : null;
    }

    /// <summary>An offer that release 0.1.0 made has no plan, and was made to every chair.</summary>
    private RolloutPlan PlanOf(Offer offer)
    {
        string path = PathOf(offer.Architecture, PlanEnding);
        return File.Exists(path)
            ? VersionedJson.Load(path, SiteJson.Default.RolloutPlan, Remedy)
            : new RolloutPlan(First: [], Only: [], AtOnce: true);
    }
}

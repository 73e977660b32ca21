using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;

namespace EdgeIdh.Site.Identities;

/// <summary>Whom a site's certificate names: the gateway, one chair, or one dashboard.</summary>
public sealed record Identity
{
    private const string GatewayName = "gateway";

    private Identity(ChairId? chair, string? dashboard)
    {
        Chair = chair;
        Dashboard = dashboard;
    }

    public static Identity Gateway { get; } = new(null, null);

    public ChairId? Chair { get; }

    public string? Dashboard { get; }

    /// <summary>The certificate's common name, which Mosquitto takes for the user's.</summary>
    public string CommonName => this switch
    {
        { Chair: { } chair } => $"chair.{chair.Unit}.{chair.Chair}",
        { Dashboard: { } name } => $"dashboard.{name}",
        _ => GatewayName,
    };

    public static Identity Of(ChairId chair) => new(chair, null);

    /// <summary>Reads a name as <see cref="ToString"/> writes it.</summary>
    /// <exception cref="BadInputException">It is none of the three forms.</exception>
    public static Identity Parse(string name) => name.Split('/') switch
    {
        [GatewayName] => Gateway,
        [var unit, var chair] => Of(new ChairId(unit, chair)),
        [{ Length: > 0 and <= 48 }] when name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_') =>
            new(null, name),
        _ => throw new BadInputException(
            $"\"{name}\" is not a name. Give UNIT/CHAIR, gateway, " +
            "or a dashboard's name of up to 48 letters, digits, hyphens and underscores."),
    };

    /// <summary>Null if it names no one. This does not check who issued it.</summary>
    public static Identity? In(X509Certificate2 certificate)
    {
        string commonName = certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false);
        try
        {
            // All but the gateway's start with the kind of identity.
            string[] parts = commonName.Split('.');
            Identity found = Parse(parts.Length > 1 ? string.Join('/', parts[1..]) : commonName);
            return found.CommonName == commonName ? found : null;
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    public override string ToString() => Chair?.ToString() ?? Dashboard ?? GatewayName;
}

using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;

namespace EdgeIdh.Site.Identities;

/// <summary>Whom a site's certificate names: the gateway, one chair, one dashboard, or a researcher's model.</summary>
public sealed record Identity
{
    /// <summary>How the common name of every dashboard starts.</summary>
    public const string DashboardPrefix = "dashboard.";

    private const string ModelPrefix = "model.";
    private const string GatewayName = "gateway";

    private Identity()
    {
    }

    public static Identity Gateway { get; } = new();

    public ChairId? Chair { get; private init; }

    public string? Dashboard { get; private init; }

    public string? Model { get; private init; }

    /// <summary>The certificate's common name, which Mosquitto takes for the user's.</summary>
    public string CommonName => this switch
    {
        { Chair: { } chair } => $"chair.{chair.Unit}.{chair.Chair}",
        { Dashboard: { } name } => DashboardPrefix + name,
        { Model: { } name } => ModelPrefix + name,
        _ => GatewayName,
    };

    public static Identity Of(ChairId chair) => new() { Chair = chair };

    /// <exception cref="BadInputException">It is no plain name.</exception>
    public static Identity OfModel(string name) => IsPlain(name)
        ? new() { Model = name }
        : throw new BadInputException($"\"{name}\" is no name. Use up to 48 letters, digits, - and _.");

    /// <summary>Reads a name as <see cref="ToString"/> writes it.</summary>
    /// <exception cref="BadInputException">It is none of the four forms.</exception>
    public static Identity Parse(string name) => name.Split('/') switch
    {
        [GatewayName] => Gateway,
        [var unit, var chair] => Of(new ChairId(unit, chair)),
        _ when name.StartsWith(ModelPrefix, StringComparison.Ordinal) => OfModel(name[ModelPrefix.Length..]),
        _ when IsPlain(name) => new() { Dashboard = name },
        _ => throw new BadInputException(
            $"\"{name}\" is not a name. Give UNIT/CHAIR, gateway, model.NAME, " +
            "or a dashboard's name of up to 48 letters, digits, hyphens and underscores."),
    };

    /// <summary>Null if it names no one. This does not check who issued it.</summary>
    public static Identity? In(X509Certificate2 certificate)
    {
        string commonName = certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false);
        try
        {
            // A chair's and a dashboard's start with the kind of identity, which their names lack.
            string[] parts = commonName.Split('.');
            Identity found = Parse(parts[0] is "chair" or "dashboard" ? string.Join('/', parts[1..]) : commonName);
            return found.CommonName == commonName ? found : null;
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    public override string ToString() => Chair?.ToString() ?? Dashboard ?? CommonName;

    private static bool IsPlain(string name) => name.Length <= 48 && ChairId.IsName(name);
}

using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Site.Authority;

/// <summary>
/// A site: its authority, the register of what it has issued, and the gateway's folder. One command holds it at a time.
/// </summary>
public sealed class SiteFolder : IDisposable
{
    public const string GatewayName = "gateway", GatewaySettingsName = "gateway.json";

    internal const string KeyName = "authority.key", RegisterName = "site.json";

    private const string Restore = "Restore the site's folder from its backup.";

    private readonly string _path;
    private readonly TimeProvider _time;
    private readonly FileStream _lock;
    private readonly Issuer _issuer;
    private SiteRegister _register;

    private SiteFolder(string path, TimeProvider time, Func<(X509Certificate2, SiteRegister)> load)
    {
        _path = path;
        _time = time;
        _lock = Hold(path);
        try
        {
            (X509Certificate2 authority, _register) = load();
            _issuer = new Issuer(authority);
        }
        catch
        {
            _lock.Dispose();
            throw;
        }
    }

    public string Name => _register.Name;

    public SiteAddress Address => _register.Address;

    /// <summary>All that the gateway needs. The authority's key is not in it.</summary>
    public string GatewayPath => Path.Combine(_path, GatewayName);

    /// <summary>Each identity's latest certificate.</summary>
    public IReadOnlyList<Issued> Identities => [.. _register.LatestOfEach()];

    /// <summary>Those that have not been revoked.</summary>
    public IReadOnlyList<Identity> Standing =>
        [.. Identities.Where(issued => issued.Revoked is null).Select(issued => Identity.Parse(issued.Name))];

    /// <exception cref="BadInputException">A site is there already, or the name or address will not do.</exception>
    public static SiteFolder Create(string path, string name, SiteAddress address, TimeProvider time)
    {
        if (name.Trim() is not { Length: > 0 and <= 64 } || name.Any(char.IsControl))
            throw new BadInputException("A site's name has 1 to 64 characters. Give one such as \"Ward 4\".");
        if (File.Exists(path))
            throw new BadInputException($"{path}: this is a file. Give --site a folder.");
        var register = new SiteRegister(VersionedJson.PresentVersion, name.Trim(), address.Checked(), 0, []);

        path = PrivateFiles.MakeFolder(path);
        var site = new SiteFolder(path, time, () =>
        {
            if (File.Exists(Path.Combine(path, KeyName)) || File.Exists(Path.Combine(path, RegisterName)))
            {
                throw new BadInputException(
                    $"{path}: it already holds a site, and a new key would lock out all its chairs. " +
                    "Go on with that site, or give --site another folder.");
            }

            using ECDsa key = Issuer.NewKey();
            X509Certificate2 authority = Issuer.NewAuthority(register.Name, key, time.GetUtcNow());
            PrivateFiles.Write(Path.Combine(path, Credentials.AuthorityName), Pem(authority));
            PrivateFiles.Write(Path.Combine(path, KeyName), $"{key.ExportPkcs8PrivateKeyPem()}\n");
            return (authority, register);
        });
        site.Enrol(Identity.Gateway, PrivateFiles.MakeFolder(site.GatewayPath));
        new GatewaySettingsFile(site.GatewayPath).Create(address, UsualDataPath(path));
        return site;
    }

    /// <summary>Where the gateway of the site at this full path keeps its store.</summary>
    public static string UsualDataPath(string path) =>
        Path.TrimEndingDirectorySeparator(path) == Installed.Site ? Installed.GatewayData : Path.Combine(path, "data");

    /// <exception cref="BadInputException">There is no site there, or it is damaged or in use.</exception>
    public static SiteFolder Open(string path, TimeProvider time)
    {
        string In(string name) => Path.Combine(path, name);
        if (!File.Exists(In(RegisterName)))
        {
            throw new BadInputException(
                $"{path}: there is no site here. " +
                "Give its folder with --site, or make one with 'edgeidh provision site'.");
        }

        return new SiteFolder(Path.GetFullPath(path), time, () =>
        {
            var register = VersionedJson.Load(In(RegisterName), SiteJson.Default.SiteRegister, Restore);
            try
            {
                return (X509Certificate2.CreateFromPemFile(In(Credentials.AuthorityName), In(KeyName)), register);
            }
            catch (Exception error) when (error is CryptographicException or ArgumentException or FileNotFoundException)
            {
                throw new BadInputException(
                    $"{path}: {KeyName} or {Credentials.AuthorityName} is missing or damaged. {Restore}", error);
            }
        });
    }

    public bool Knows(Identity identity) => Latest(identity) is not null;

    /// <summary>Gives the gateway other hosts or ports. Every key and chair's certificate stays good.</summary>
    /// <exception cref="BadInputException">The address will not do, or the gateway's settings are damaged.</exception>
    public void MoveTo(SiteAddress address)
    {
        new GatewaySettingsFile(GatewayPath).Move(Address, address.Checked());
        _register = _register with { Address = address };

        // Its certificate names the hosts, and issuing one saves the register and Mosquitto's files.
        Renew(Identity.Gateway);
    }

    /// <summary>
    /// Topics tell <c>Ward-4</c> from <c>ward-4</c>, and people do not: a chair would go missing from its unit.
    /// </summary>
    /// <exception cref="BadInputException">It, or its unit, differs from a standing one only in case.</exception>
    public void RefuseLookalike(Identity identity)
    {
        static bool LookAlike(string? a, string? b) =>
            a != b && string.Equals(a, b, StringComparison.OrdinalIgnoreCase);

        if (Knows(identity))
            return;

        Identity? twin = Standing.FirstOrDefault(other =>
            LookAlike(other.ToString(), identity.ToString()) || LookAlike(other.Chair?.Unit, identity.Chair?.Unit));
        if (twin is not null)
        {
            throw new BadInputException(
                $"{identity}: this site already has {twin}, which is written with other capitals. " +
                "Use the same ones, or another name.");
        }
    }

    /// <summary>Writes a new key and certificate into a folder, and revokes any that the identity had.</summary>
    /// <param name="finish">The rest of the delivery. If it fails, the new certificate is revoked, not the old.</param>
    public void Enrol(Identity identity, string folder, Action? finish = null)
    {
        using ECDsa key = Issuer.NewKey();
        using X509Certificate2 certificate = Issue(identity, key.ExportSubjectPublicKeyInfo());
        try
        {
            PrivateFiles.Write(Path.Combine(folder, Credentials.AuthorityName), Pem(_issuer.Authority));
            PrivateFiles.Write(Path.Combine(folder, Credentials.KeyName), $"{key.ExportPkcs8PrivateKeyPem()}\n");
            PrivateFiles.Write(Path.Combine(folder, Credentials.CertificateName), Pem(certificate));
            finish?.Invoke();
        }
        catch
        {
            Revoke(issued => issued.Serial == certificate.SerialNumber);
            throw;
        }

        Revoke(issued => issued.Name == identity.ToString() && issued.Serial != certificate.SerialNumber);
        Shelf.RemoveRenewal(identity);
    }

    /// <summary>Issues a new certificate for the key that the identity has, so nothing secret has to travel.</summary>
    /// <returns>Where it was written. The gateway hands a chair's on.</returns>
    public string Renew(Identity identity)
    {
        using X509Certificate2 certificate = Issue(identity, (Latest(identity) ?? throw Unknown(identity)).PublicKey);
        string path = identity.Chair is not null
            ? Shelf.RenewalPath(identity)
            : Path.Combine(FolderOf(identity), Credentials.CertificateName);
        PrivateFiles.MakeFolder(Path.GetDirectoryName(path)!);
        PrivateFiles.Write(path, Pem(certificate));
        return path;
    }

    public void Revoke(Identity identity)
    {
        if (identity == Identity.Gateway)
        {
            throw new BadInputException(
                "Chairs could not learn that the gateway's certificate was revoked. " +
                "If its key was stolen, make a new site and provision the chairs again.");
        }

        if (!Knows(identity))
            throw Unknown(identity);
        Revoke(issued => issued.Name == identity.ToString());
        Shelf.RemoveRenewal(identity);
    }

    /// <summary>Where an identity's files are kept. A chair's key is only ever on its card.</summary>
    public string FolderOf(Identity identity) => identity switch
    {
        { Dashboard: { } name } => Path.Combine(_path, "dashboards", name),
        { Model: { } name } => Path.Combine(_path, "models", name),
        _ => GatewayPath,
    };

    /// <summary>Signs a package, and puts it where the gateway offers it to chairs of its architecture.</summary>
    /// <exception cref="BadInputException">The plan names chairs that this site does not have.</exception>
    public Offer Offer(DebPackage package, RolloutPlan plan)
    {
        plan.Check([.. Standing.Select(identity => identity.Chair).OfType<ChairId>()]);
        using ECDsa key = _issuer.Authority.GetECDsaPrivateKey()!;
        return Shelf.Put(package, plan, key, _time.GetUtcNow());
    }

    /// <inheritdoc cref="GatewaySettingsFile.AdmitMachines"/>
    public Uri AdmitMachines(IEnumerable<IPNetwork> networks) => new GatewaySettingsFile(GatewayPath).AdmitMachines(networks);

    public void Dispose()
    {
        _issuer.Dispose();
        _lock.Dispose();
    }

    /// <summary>Writes again all that follows from the register, such as the revocations and Mosquitto's files.</summary>
    internal static void RewriteGatewayFiles(string path)
    {
        using SiteFolder site = Open(path, TimeProvider.System);
        site.Save(site._register.Certificates);
    }

    private Shelf Shelf => new(GatewayPath);

    private static string Pem(X509Certificate2 certificate) => $"{certificate.ExportCertificatePem()}\n";

    private static BadInputException Unknown(Identity identity) => new(
        $"{identity}: this site has no such identity, or it was revoked. 'edgeidh provision list' shows the names.");

    private static FileStream Hold(string path)
    {
        try
        {
            string lockPath = Path.Combine(path, "site.lock");
            return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error)
        {
            throw new BadInputException(
                $"{path}: another command is using this site, or its disk is read-only. Wait for it to end.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new BadInputException($"{path}: this site is another user's. Run this with sudo.", error);
        }
    }

    private Issued? Latest(Identity identity) =>
        _register.Certificates.LastOrDefault(issued => issued.Name == identity.ToString() && issued.Revoked is null);

    /// <summary>It is in the register before anyone holds it, so it can always be revoked.</summary>
    private X509Certificate2 Issue(Identity identity, byte[] publicKey)
    {
        X509Certificate2 certificate = _issuer.Issue(_register, identity, publicKey, _time.GetUtcNow());
        var issued = new Issued(identity.ToString(), certificate.SerialNumber, certificate.Expires(), publicKey);
        Save([.. _register.Certificates, issued]);
        return certificate;
    }

    private void Revoke(Func<Issued, bool> which)
    {
        Issued Marked(Issued issued) =>
            issued.Revoked is null && which(issued) ? issued with { Revoked = _time.GetUtcNow() } : issued;

        Save([.. _register.Certificates.Select(Marked)]);
    }

    /// <summary>The register goes last: if this is cut short, a revocation is still there to be made again.</summary>
    private void Save(IReadOnlyList<Issued> certificates)
    {
        SiteRegister next = _register with { Revision = _register.Revision + 1, Certificates = certificates };
        PrivateFiles.MakeFolder(GatewayPath);
        PrivateFiles.Write(Path.Combine(GatewayPath, Credentials.RevokedName), _issuer.RevocationList(next));
        var standing = certificates.Where(issued => issued.Revoked is null).Select(issued => issued.Name).Distinct();
        MosquittoFiles.Write(GatewayPath, Address, standing.Select(Identity.Parse));
        next.ToRoster().Write(GatewayPath);
        VersionedJson.Save(Path.Combine(_path, RegisterName), next, SiteJson.Default.SiteRegister);
        _register = next;
    }
}

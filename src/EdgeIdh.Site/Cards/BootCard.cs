using System.Text.Json.Nodes;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Site.Cards;

/// <summary>What every card of a batch gets.</summary>
/// <param name="Settings">Such as the chair's hardware. Its identity and addresses are laid over them.</param>
/// <param name="UsesI2c">A MAX30102 is fitted.</param>
/// <param name="ChargesClockBattery">A Pi 5's clock battery is of the kind that may be charged.</param>
public sealed record CardContents(DebPackage Package, JsonObject Settings, bool UsesI2c, bool ChargesClockBattery);

/// <summary>The boot partition of a card that Raspberry Pi Imager has flashed.</summary>
public sealed class BootCard
{
    private const string InstallerName = "install.sh", LabelName = "chair.txt";

    private readonly string _path, _ours, _userData;

    /// <param name="anyFolder">Take it even if it does not look like a boot partition.</param>
    /// <exception cref="BadInputException">It cannot be provisioned. Nothing has been written.</exception>
    public BootCard(string path, bool anyFolder)
    {
        _path = path;
        _ours = Path.Combine(path, "edgeidh");
        if (!anyFolder && Problem() is { } problem)
            throw new BadInputException($"{path}: {problem}");

        _userData = UserData.WithInstaller(In("user-data"), Text(In("user-data")));
    }

    /// <summary>The chair that this card was last made for, as <c>UNIT/CHAIR</c>.</summary>
    public string? Label => Text(Path.Combine(_ours, LabelName)).Trim() is { Length: > 0 } label ? label : null;

    public void Provision(SiteFolder site, ChairId chair, CardContents contents)
    {
        site.RefuseLookalike(Identity.Of(chair));

        // The installer goes last, so that a card pulled out early does nothing at boot.
        PrivateFiles.MakeFolder(_ours);
        File.Delete(Path.Combine(_ours, InstallerName));
        site.Enrol(Identity.Of(chair), _ours, () =>
        {
            PrivateFiles.Write(Path.Combine(_ours, "edgeidh.deb"), contents.Package.CopyTo);
            JsonObject settings = Settings(site.Address, chair, contents.Settings);
            PrivateFiles.Write(Path.Combine(_ours, "chair.json"), $"{settings}\n");
            PrivateFiles.Write(In("config.txt"), Configured(Text(In("config.txt")), contents));
            PrivateFiles.Write(In("user-data"), _userData);
            if (!File.Exists(In("meta-data")))
            {
                string instance = $"edgeidh-{chair.Unit}-{chair.Chair}";
                PrivateFiles.Write(In("meta-data"), $"dsmode: local\ninstance-id: {instance}\n");
            }

            using Stream installer = typeof(BootCard).Assembly.GetManifestResourceStream(InstallerName)!;
            PrivateFiles.Write(Path.Combine(_ours, LabelName), $"{chair}\n");
            PrivateFiles.Write(Path.Combine(_ours, InstallerName), installer.CopyTo);
        });
    }

    private static string Text(string path) => File.Exists(path) ? File.ReadAllText(path) : "";

    private static JsonObject Settings(SiteAddress site, ChairId chair, JsonObject own)
    {
        var settings = new JsonObject
        {
            ["version"] = 1,
            ["unit"] = chair.Unit,
            ["chair"] = chair.Chair,
            ["broker"] = site.BrokerUrl(),
            ["gateway"] = site.HttpsUrl(),
            ["identity"] = Installed.ChairIdentity,
            ["data"] = Installed.ChairData,
        };
        foreach ((string key, JsonNode? value) in own)
            settings.TryAdd(key, value?.DeepClone());
        return settings;
    }

    /// <summary>Under <c>[all]</c>, because the file may end in a section for one model.</summary>
    private static string Configured(string config, CardContents contents)
    {
        string block = "\n[all]\n# For EdgeIdh's converter\ndtparam=spi=on\n";
        if (contents.UsesI2c)
            block += "dtparam=i2c_arm=on\ndtparam=i2c_arm_baudrate=400000\n";
        if (contents.ChargesClockBattery)
            block += "[pi5]\ndtparam=rtc_bbat_vchg=3000000\n[all]\n";
        return config.Contains(block, StringComparison.Ordinal) ? config : config + block;
    }

    private string? Problem()
    {
        if (!Directory.Exists(_path))
        {
            return "there is no such folder. " +
                "Put the card in, and give the folder where its partition \"bootfs\" appears.";
        }

        if (!File.Exists(In("config.txt")) || !File.Exists(In("cmdline.txt")))
        {
            return "this is not a card's boot partition, which has config.txt and cmdline.txt. " +
                "Give the partition \"bootfs\", or add --any-folder.";
        }

        // An image that has cloud-init comes with this file, whether or not Imager customised it.
        if (!File.Exists(In("user-data")))
        {
            return "this system has no cloud-init, so it would never install EdgeIdh. " +
                "Flash 64-bit Raspberry Pi OS (Trixie or later) with Imager 2.";
        }

        return null;
    }

    private string In(string name) => Path.Combine(_path, name);
}

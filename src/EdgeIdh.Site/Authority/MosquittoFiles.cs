using System.Text;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Site.Authority;

/// <summary>Gives Mosquitto the embedded broker's rules, and the gateway's certificate to serve with.</summary>
internal static class MosquittoFiles
{
    private const string Heading =
        "# 'edgeidh provision' writes this file again at each change. Restart Mosquitto after one.";

    public static void Write(string folder, SiteAddress address, IEnumerable<Identity> identities)
    {
        var acl = new StringBuilder($"{Heading}\n");
        foreach (Identity identity in identities)
        {
            var rights = new TopicRights(identity);
            acl.Append($"\nuser {identity.CommonName}\n");
            foreach (string topic in rights.Reads)
                acl.Append($"topic read {topic}\n");
            foreach (string topic in rights.Writes)
                acl.Append($"topic write {topic}\n");
        }

        string In(string name) => Path.Combine(folder, name);
        string owner = Posix.OwnerNameOf(folder) ?? Environment.UserName;
        PrivateFiles.Write(In("mosquitto.acl"), acl.ToString());
        PrivateFiles.Write(In("mosquitto.conf"), $"""
            {Heading}

            # Only this user can read the key.
            user {owner}
            allow_anonymous false
            acl_file {In("mosquitto.acl")}
            max_packet_size 1048576

            # Otherwise a small message can wait 40 ms, and so does each piece of a recording.
            set_tcp_nodelay true

            # A chair whose disk is failing keeps its checkpoint here, and one power cut may take both.
            persistence true
            persistence_location {DataFolderBeside(folder)}
            autosave_interval 30

            listener {address.MqttPort} {address.Bind()}
            cafile {In(Credentials.AuthorityName)}
            certfile {In(Credentials.CertificateName)}
            keyfile {In(Credentials.KeyName)}
            crlfile {In(Credentials.RevokedName)}
            require_certificate true
            use_identity_as_username true

            # Otherwise any client could throw a chair off, by connecting under its client id.
            use_username_as_clientid true

            """);
    }

    /// <summary>Mosquitto may only read the gateway's folder. Where it is installed, systemd makes this one.</summary>
    private static string DataFolderBeside(string gatewayFolder)
    {
        string site = Path.GetDirectoryName(gatewayFolder)!;
        if (site == Installed.Site)
            return Installed.MosquittoData;
        return PrivateFiles.MakeFolder(Path.Combine(site, "mosquitto"));
    }
}

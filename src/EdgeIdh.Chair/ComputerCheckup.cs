using System.Runtime.CompilerServices;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Service;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Chair;

/// <summary>The part of <c>doctor</c> that checks a chair's disk, its certificate and its way to the broker.</summary>
public static class ComputerCheckup
{
    // A four-hour recording is some tens of megabytes, so this is about a week of them.
    private const double LeastFreeMb = 1000;

    /// <param name="openCredentials">Gives null for a chair that has no identity.</param>
    public static async IAsyncEnumerable<Finding> RunAsync(
        string dataPath,
        Func<Credentials?> openCredentials,
        BrokerAddress broker,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        yield return CheckDisk(dataPath);
        foreach (Finding finding in await CheckLinkAsync(openCredentials, broker, cancellation))
            yield return finding;
    }

    /// <summary>Tries the data folder or, if the chair has yet to make it, the folder that it will go in.</summary>
    private static Finding CheckDisk(string dataPath)
    {
        string folder = Path.GetFullPath(dataPath);
        while (!Path.Exists(folder))
            folder = Path.GetDirectoryName(folder)!;

        try
        {
            WriteProbe(Path.Combine(folder, $".doctor-{Guid.NewGuid():N}"));
            double freeMb = new DriveInfo(folder).AvailableFreeSpace / 1e6;
            string? remedy = freeMb >= LeastFreeMb ? null : "Move old recordings away.";
            return Finding.Of("disk", $"{folder} can be written, and has {freeMb:0} MB free.", remedy, Health.Warn);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            const string Remedy = "Give --data a folder of this user's, on a disk that is neither full nor read-only.";
            return Finding.Of("disk", $"{folder} cannot be written.", Remedy);
        }
    }

    private static void WriteProbe(string path)
    {
        using var probe =
            new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        probe.Write(new byte[4096]);
        probe.Flush(flushToDisk: true);
    }

    private static async Task<List<Finding>> CheckLinkAsync(
        Func<Credentials?> openCredentials, BrokerAddress broker, CancellationToken cancellation)
    {
        List<Finding> findings = [];
        try
        {
            Credentials? credentials = openCredentials();
            if (credentials is not null)
                findings.Add(CheckCertificate(credentials, DateTimeOffset.UtcNow));
            findings.Add(await CheckBrokerAsync(broker.For(credentials), cancellation));
        }
        catch (BadInputException error)
        {
            findings.Add(new Finding("certificate", Health.Fail, error.Message));
        }

        return findings;
    }

    /// <summary>
    /// It only ever warns, because this clock may be wrong. The broker's check shows whether it is taken.
    /// </summary>
    private static Finding CheckCertificate(Credentials credentials, DateTimeOffset now)
    {
        string? warning = now < credentials.Certificate.Starts()
            ? $"This board's clock is wrong: it says {now:yyyy-MM-dd}, before its certificate was made. "
                + "The chair will use the gateway's."
            : credentials.ExpiryWarning(now);
        if (warning is not null)
            return new Finding("certificate", Health.Warn, warning);

        DateTimeOffset expires = credentials.Certificate.Expires();
        string standing = $"The certificate of {credentials.Identity} lasts until {expires:yyyy-MM-dd}.";
        return new Finding("certificate", Health.Pass, standing);
    }

    private static async Task<Finding> CheckBrokerAsync(BrokerAddress broker, CancellationToken cancellation)
    {
        if (await BrokerProbe.ProblemAsync(broker, cancellation) is { } problem)
            return Finding.Of("broker", $"{broker}: {problem}.", "Check the network, and the broker setting.");
        return Finding.Of("broker", $"{broker} takes a connection.", broker.Caution, Health.Warn);
    }
}

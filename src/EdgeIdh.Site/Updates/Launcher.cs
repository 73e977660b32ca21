using System.Collections;
using System.Runtime.InteropServices;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Updates;

/// <summary>The installed executable's first act at a chair: it gives its process to any newer release.</summary>
public static class Launcher
{
    private const string ReleaseVariable = "LAUNCHED_EDGEIDH_RELEASE";

    /// <summary>The release that this process is.</summary>
    internal static Version Running =>
        Version.Parse(Environment.GetEnvironmentVariable(ReleaseVariable) ?? Product.Version);

    /// <summary>Returns only if this executable should run the chair. No fault of an update stops a start.</summary>
    /// <param name="trialLimit">After this the kernel ends a release on trial, unless it has proved healthy.</param>
    public static void HandOver(string dataPath, TimeSpan trialLimit, Action<string> tell)
    {
        if (!OperatingSystem.IsLinux() || Environment.GetEnvironmentVariable(ReleaseVariable) is not null)
            return;

        var store = new VersionStore(dataPath);
        while (Choose(store, tell) is (Version release, bool onTrial))
        {
            _ = Posix.Alarm(onTrial ? (uint)Math.Ceiling(trialLimit.TotalSeconds) : 0);
            Become(store.ProgramOf(release), (ReleaseVariable, $"{release}"));
            tell($"Release {release} cannot be run ({Marshal.GetLastPInvokeErrorMessage()}).");
            _ = Posix.Alarm(0);
            if (!onTrial)
                return;
        }
    }

    /// <summary>Runs another program in this process, with the same arguments. Returns only on failure.</summary>
    /// <param name="changes">To its environment.</param>
    public static void Become(string program, params (string Name, string Value)[] changes)
    {
        IDictionary variables = Environment.GetEnvironmentVariables();
        foreach ((string name, string value) in changes)
            variables[name] = value;

        var environment = variables.Cast<DictionaryEntry>().Select(variable => $"{variable.Key}={variable.Value}");
        if (OperatingSystem.IsLinux())
            _ = Posix.Execute(program, [.. Environment.GetCommandLineArgs(), null], [.. environment, null]);
    }

    /// <summary>
    /// A trial's start has to be written down, so a disk that refuses leaves only the proven release.
    /// </summary>
    private static (Version Release, bool OnTrial)? Choose(VersionStore store, Action<string> tell) =>
        Try(() => store.Choose(Running), tell) ?? Try(() => store.Proven(Running), _ => { });

    private static (Version, bool)? Try(Func<(Version, bool)?> choose, Action<string> tell)
    {
        try
        {
            return choose();
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            tell($"No update is tried: {error.Message}");
            return null;
        }
    }
}

using System.Collections;
using System.Runtime.InteropServices;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Updates;

/// <summary>The first thing that the installed executable does at a chair: it gives its process to a newer release, if there is one.</summary>
public static class Launcher
{
    private const string ReleaseVariable = "LAUNCHED_EDGEIDH_RELEASE";

    /// <summary>The release that this process is.</summary>
    internal static Version Running => Version.Parse(Environment.GetEnvironmentVariable(ReleaseVariable) ?? Product.Version);

    /// <summary>Returns only if this executable should run the chair. No fault of an update keeps a chair from starting.</summary>
    /// <param name="trialLimit">After this the kernel ends a release on trial, unless it has shown itself healthy.</param>
    public static void HandOver(string dataPath, TimeSpan trialLimit, Action<string> tell)
    {
        if (!OperatingSystem.IsLinux() || Environment.GetEnvironmentVariable(ReleaseVariable) is not null)
            return;

        var store = new VersionStore(dataPath);
        Version installed = Running;
        for (var choice = Try(() => store.Choose(installed), tell) ?? Try(() => store.Proven(installed), _ => { }); choice is var (release, onTrial);)
        {
            _ = Posix.Alarm(onTrial ? (uint)Math.Ceiling(trialLimit.TotalSeconds) : 0);
            Become(store.ProgramOf(release), (ReleaseVariable, $"{release}"));
            tell($"Release {release} cannot be run ({Marshal.GetLastPInvokeErrorMessage()}).");
            _ = Posix.Alarm(0);
            choice = !onTrial ? null : Try(() => store.Choose(installed), tell) ?? Try(() => store.Proven(installed), _ => { });
        }
    }

    /// <summary>Runs another program in this process, with the same arguments. Returns only if that cannot be done.</summary>
    /// <param name="changes">To its environment.</param>
    public static void Become(string program, params (string Name, string Value)[] changes)
    {
        IDictionary variables = Environment.GetEnvironmentVariables();
        foreach ((string name, string value) in changes)
            variables[name] = value;
        if (OperatingSystem.IsLinux())
            _ = Posix.Execute(program, [.. Environment.GetCommandLineArgs(), null], [.. variables.Cast<DictionaryEntry>().Select(variable => $"{variable.Key}={variable.Value}"), null]);
    }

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

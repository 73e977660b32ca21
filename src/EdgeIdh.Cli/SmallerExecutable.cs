using EdgeIdh.Site.Updates;

namespace EdgeIdh.Cli;

/// <summary>
/// This same program, compiled again with only one command. A process holds the type tables of all that it was compiled
/// with, and the gateway's would be nearly half of the memory of a chair or an analysis.
/// </summary>
internal static class SmallerExecutable
{
    // QEMU answers for /proc/self/exe, and not for this. What it executes would start without its options.
    private static bool IsEmulated => new FileInfo("/proc/thread-self/exe").LinkTarget != Environment.ProcessPath;

    /// <summary>Returns only where there is none, as in the .NET tool. This larger process then does the work.</summary>
    /// <param name="variables">Changes to its environment.</param>
    public static void TakeOver(string name, params (string Name, string Value)[] variables)
    {
        if (!IsEmulated)
            Launcher.Become(Path.Combine(AppContext.BaseDirectory, name), variables);
    }
}

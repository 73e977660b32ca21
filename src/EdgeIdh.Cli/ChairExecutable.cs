using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Unicode;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Cli;

/// <summary><c>edgeidh-chair</c>: the <see cref="SmallerExecutable"/> with no command but <c>chair</c>.</summary>
internal static class ChairExecutable
{
    private const string Name = "edgeidh-chair";
    private const string WholeName = "edgeidh";
    private const string HandedBackVariable = "LAUNCHED_EDGEIDH_WHOLE";
    private const int LargestOwnFileBytes = 1 << 16;
    private const string Switch = "EdgeIdh.ChairOnly";

    // A chair trusts its site's authority alone, yet .NET would parse all the system's every five minutes, and keep
    // each copy until a full collection. The C library would give every thread that shakes hands a heap of its own.
    private static readonly (string, string)[] Variables =
        [("SSL_CERT_FILE", "/dev/null"), ("SSL_CERT_DIR", "/dev/null"), ("MALLOC_ARENA_MAX", "1")];

    /// <summary>The ahead-of-time compiler takes this for a constant, and leaves out all that it rules out.</summary>
    [FeatureSwitchDefinition(Switch)]
    public static bool IsThis => AppContext.TryGetSwitch(Switch, out bool isSet) && isSet;

    public static void TakeOver()
    {
        bool wasHandedBack = Environment.GetEnvironmentVariable(HandedBackVariable) is not null;
        if (!IsThis && !wasHandedBack)
            SmallerExecutable.TakeOver(Name, Variables);
    }

    /// <summary>Gives this process to the whole executable, which alone holds file readers and code pages.</summary>
    /// <returns>The error to throw, since it returns only if that cannot be run.</returns>
    public static BadInputException HandBack()
    {
        string whole = Path.Combine(AppContext.BaseDirectory, WholeName);
        Launcher.Become(whole, (HandedBackVariable, "true"));
        return new BadInputException($"{whole}: it cannot be run, and {Name} cannot read this file alone.");
    }

    /// <summary>A small file in UTF-8, as a card's settings are. Any other is left to the whole executable.</summary>
    public static string ReadUtf8(string path)
    {
        using FileStream file = Files.OpenRead(path);
        if (file.Length > LargestOwnFileBytes)
            throw HandBack();

        byte[] bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        bool isUtf8Text = Utf8.IsValid(bytes) && !bytes.Contains((byte)0);
        return isUtf8Text ? Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF') : throw HandBack();
    }
}

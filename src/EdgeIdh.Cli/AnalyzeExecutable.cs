using System.Diagnostics.CodeAnalysis;

namespace EdgeIdh.Cli;

/// <summary><c>edgeidh-analyze</c>: the <see cref="SmallerExecutable"/> with no command but <c>analyze</c>.</summary>
internal static class AnalyzeExecutable
{
    private const string Switch = "EdgeIdh.AnalyzeOnly";

    /// <inheritdoc cref="ChairExecutable.IsThis"/>
    [FeatureSwitchDefinition(Switch)]
    public static bool IsThis => AppContext.TryGetSwitch(Switch, out bool isSet) && isSet;

    public static void TakeOver()
    {
        if (!IsThis)
            SmallerExecutable.TakeOver("edgeidh-analyze");
    }
}

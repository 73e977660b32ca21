using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Common;

internal static class SourceKinds
{
    /// <summary>Stands in lists for a session that came from a cuff table.</summary>
    public const string Imported = "imported";

    /// <summary>Unknown counts as real, so that a real patient is never told of made-up sessions.</summary>
    public static bool IsReal(string? sourceKind) =>
        sourceKind != SourceKind.Simulated.Name() && sourceKind != SourceKind.File.Name();
}

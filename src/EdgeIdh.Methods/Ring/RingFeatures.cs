namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The residual's height at each of the four waves, numbered from the pulse's steepest rise. Each lies between 0 and
/// twice the tube's radius; the third and fourth are the reflections.
/// </summary>
/// <param name="ExplainedShare">The share of the residual's variance that the four Gaussians account for.</param>
public readonly record struct RingFeatures(
    double First, double Second, double Third, double Fourth, double ExplainedShare)
{
    private const string ShareColumn = "ring_explained_share";

    private static readonly string[] HeightColumns = ["ring_1", "ring_2", "ring_3", "ring_4"];

    // A wave that is not there has a height of 0, not of 1e-18.
    internal static IEnumerable<Column> Columns =>
        [.. HeightColumns.Select(name => new Column(name) { Decimals = 10 }), new(ShareColumn)];

    /// <summary>Null if the row has none.</summary>
    public static RingFeatures? From(NamedValues row)
    {
        double Height(int wave) => row[HeightColumns[wave]];

        return double.IsNaN(Height(0)) ? null : new(Height(0), Height(1), Height(2), Height(3), row[ShareColumn]);
    }

    internal void WriteTo(NamedValues row)
    {
        row[HeightColumns[0]] = First;
        row[HeightColumns[1]] = Second;
        row[HeightColumns[2]] = Third;
        row[HeightColumns[3]] = Fourth;
        row[ShareColumn] = ExplainedShare;
    }
}

using EdgeIdh.Contracts;

namespace EdgeIdh.Reports.Summaries;

/// <summary>Reads a row of features, whose columns are an open set.</summary>
internal static class FeatureRows
{
    public const double EveryS = 5;

    public static double? Number(this Field[] row, string column)
    {
        Field field = row.Find(column);
        return double.IsFinite(field.Number) ? field.Number : null;
    }

    public static string? Text(this Field[] row, string column) => row.Find(column).Text;

    /// <summary>The row's trend follows measured beats, and not the estimate.</summary>
    public static bool FollowsBeats(this Field[] row) => row.Text("pressure_source") is "abp" or "sbp";

    /// <summary>A chance that is worked out from the cuff readings and the patient's history.</summary>
    public static bool IsRisk(string column) => column is "risk" or "cuff_risk";

    private static Field Find(this Field[] row, string column)
    {
        foreach (Field field in row)
        {
            if (field.Name == column)
                return field;
        }

        return new Field(column, number: null);
    }
}

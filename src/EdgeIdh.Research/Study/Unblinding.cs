using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Research.Study;

/// <summary>What a chair kept in shadow was hidden from its nurses, not from whoever analyses it later.</summary>
internal static class Unblinding
{
    private const string FusedRisk = "forecast";

    /// <summary>A recording's settings with each shadow made advisory, which is shown and silent.</summary>
    public static MonitorSettings Lift(MonitorSettings recorded)
    {
        ForecastSettings forecast = recorded.Forecast;
        return recorded with
        {
            Forecast = forecast with
            {
                Role = forecast.Role is { } role ? Lift(role) : null,
                MethodRoles = forecast.MethodRoles.ToDictionary(method => method.Key, method => Lift(method.Value)),
            },
        };
    }

    /// <summary>Says what is shown that the chair hid, and why anything is still empty.</summary>
    /// <param name="used">The settings of this analysis.</param>
    public static IEnumerable<string> Notes(MonitorSettings recorded, MonitorSettings used, bool wasInStudy)
    {
        if (wasInStudy)
            yield return "The session was blinded for a study. Its nurses saw nothing that comes from the sensors.";

        string[] stillHidden = [.. InShadow(used)];
        string[] lifted = [.. InShadow(recorded).Except(stillHidden)];
        if (lifted.Length > 0)
            yield return $"These were in shadow at the chair, and are shown here: {string.Join(", ", lifted)}.";
        foreach (string name in stillHidden)
        {
            yield return $"The columns of {name} are empty, because this run's settings give {name}.role as shadow. "
                + "Take that setting away to see them.";
        }
    }

    private static MethodRole Lift(MethodRole role) => role == MethodRole.Shadow ? MethodRole.Advisory : role;

    private static IEnumerable<string> InShadow(MonitorSettings settings)
    {
        IEnumerable<string> methods = settings.Methods.All
            .Select(method => method.Name)
            .Where(name => settings.RoleOf(name) == MethodRole.Shadow);
        return settings.Forecast.Role == MethodRole.Shadow ? methods.Append(FusedRisk) : methods;
    }
}

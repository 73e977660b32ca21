using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring;

/// <summary>
/// Every setting that changes the monitor's output. A recording holds them, so that it replays exactly.
/// </summary>
public sealed record MonitorSettings : MethodSettings
{
    /// <summary>The access of a session whose start does not name one. By default it is unknown.</summary>
    public AccessType Access { get; set; }

    public ForecastSettings Forecast { get; set; } = new();

    public AlarmSettings Alarms { get; set; } = new();

    /// <summary>The chair's cuff measures when it is asked, so a nurse is prompted only if no reading comes.</summary>
    public bool CuffStartsItself { get; set; }

    /// <summary>They are code, so a recording does not hold them: it is replayed with those of its reader.</summary>
    [JsonIgnore]
    public MethodList Methods { get; set; } = MethodList.BuiltIn;

    /// <param name="method">The name of one of <see cref="Methods"/>.</param>
    public MethodRole RoleOf(string method)
    {
        MethodRole usual = Methods[method].IsAdvisoryByDefault ? MethodRole.Advisory : MethodRole.Alarm;
        return Forecast.MethodRoles.GetValueOrDefault(method, usual);
    }
}

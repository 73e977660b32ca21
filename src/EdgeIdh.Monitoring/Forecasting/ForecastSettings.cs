using EdgeIdh.Contracts.Alarms;

namespace EdgeIdh.Monitoring.Forecasting;

public enum MethodRole
{
    /// <summary>Shown, and able to sound <c>idh_forecast</c>.</summary>
    Alarm,

    /// <summary>Shown, and silent.</summary>
    Advisory,

    /// <summary>Not shown. The recording gives it again under another role.</summary>
    Shadow,
}

public sealed record ForecastSettings
{
    private bool _hasOwnModel;

    /// <summary>Null for no fused risk. The built-in one is not read until it is asked for.</summary>
    public ForecastModel? Model
    {
        get => _hasOwnModel ? field : ForecastModel.Default;
        set => (field, _hasOwnModel) = (value, true);
    }

    public CuffModel CuffModel { get => field ?? CuffModel.Default; set; }

    /// <summary>The <c>cuff_risk</c> that brings the next reading forward; null for the model's own.</summary>
    public double? CuffThreshold { get; set; }

    /// <summary>The fused risk's role. By default it alarms, unless a model trained on the simulator meets a real patient.</summary>
    public MethodRole? Role { get; set; }

    /// <summary>True at a chair with real sensors.</summary>
    public bool OnHardware { get; set; }

    /// <summary>Roles that differ from the defaults. Only a method whose role is to alarm feeds the fused risk.</summary>
    public Dictionary<Method, MethodRole> MethodRoles { get; set; } = [];

    public double CuffRiskThreshold() => CuffThreshold ?? CuffModel.Threshold;

    public MethodRole RiskRole() => Role ?? (OnHardware && Model?.TrainedOn.Simulated == true ? MethodRole.Advisory : MethodRole.Alarm);

    // The feedback rule warned of few falls in simulation, far short of its paper.
    public MethodRole RoleOf(Method method) => MethodRoles.GetValueOrDefault(method, method == Method.Feedback ? MethodRole.Advisory : MethodRole.Alarm);

    /// <summary>The sources that may feed the fused risk at a row.</summary>
    public Evidence Sources(in Observation now) => Evidence.Readings
        | IfAlarms(double.IsNaN(now.BeatMmHg) ? Method.Cuff : Method.MedianHybrid, Evidence.Pressure)
        | IfAlarms(Method.Ring, Evidence.Ring) | IfAlarms(Method.Nippg, Evidence.Nippg) | IfAlarms(Method.Feedback, Evidence.Feedback);

    private Evidence IfAlarms(Method method, Evidence source) => RoleOf(method) == MethodRole.Alarm ? source : Evidence.None;
}

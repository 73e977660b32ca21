namespace EdgeIdh.Monitoring.Analysis.Forecasting;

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
        set
        {
            field = value;
            _hasOwnModel = true;
        }
    }

    public CuffModel CuffModel { get => field ?? CuffModel.Default; set; }

    /// <summary>The <c>cuff_risk</c> that brings the next reading forward; null for the model's own.</summary>
    public double? CuffThreshold { get; set; }

    /// <summary>The forecast's role, if a site has chosen one. By default it may alarm.</summary>
    public MethodRole? Role { get; set; }

    /// <summary>
    /// Roles by method, where they differ from its default. Only a method whose role is to alarm feeds the fused risk,
    /// or has a sign that calls the cuff.
    /// </summary>
    public Dictionary<string, MethodRole> MethodRoles { get; set; } = [];

    public double CuffRiskThreshold() => CuffThreshold ?? CuffModel.Threshold;

    public MethodRole RiskRole() => Role ?? MethodRole.Alarm;

    /// <summary>
    /// Whether the fused risk may raise <c>idh_forecast</c> with no pressure to back it: a model that was trained on
    /// patients may, and so may any that a site has turned up.
    /// </summary>
    public bool IsModelTrusted() => Role is { } role ? role == MethodRole.Alarm : Model?.TrainedOn.Simulated == false;
}

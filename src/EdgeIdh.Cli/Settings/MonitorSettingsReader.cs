using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Signals;

namespace EdgeIdh.Cli.Settings;

/// <summary>The names and ranges of the settings that change the monitor's output. Model files are read once, however many sessions use them.</summary>
internal sealed class MonitorSettingsReader(SettingValues values)
{
    private readonly ModelFile? _model = ReadModel(values.Text("forecast.model"));
    private readonly CuffModel? _cuffModel = ReadCuffModel(values.Text("cuff_risk.model"));

    /// <summary><c>--model</c> takes either kind.</summary>
    public bool ModelIsFused => _model?.Fused is not null;

    public MonitorSettings Over(MonitorSettings basis) => basis with
    {
        Access = values.Choice<AccessType>("access") ?? basis.Access,
        Ring = basis.Ring with
        {
            AveragedBeats = (int?)values.WholeNumber("ring.averaged_beats", 1, 64) ?? basis.Ring.AveragedBeats,
            TubeRadius = values.Number("ring.tube_radius", 0.01, 0.25) ?? basis.Ring.TubeRadius,
            NarrowestWaveRad = values.Number("ring.narrowest_wave_rad", 0.005, 0.03) ?? basis.Ring.NarrowestWaveRad,
            WidestWaveRad = values.Number("ring.widest_wave_rad", 0.1, 0.6) ?? basis.Ring.WidestWaveRad,
        },
        Cuff = basis.Cuff with
        {
            Rules = values.Choice<CuffRules>("cuff.rules") ?? basis.Cuff.Rules,
            PumpStrokeMl = values.Number("cuff.pump_stroke_ml", 0.5, 20) ?? basis.Cuff.PumpStrokeMl,
            OutlierMmHg = values.Number("cuff.outlier_mmhg", 8, 50) ?? basis.Cuff.OutlierMmHg,
        },
        PpgAutoScaled = values.Switch("ppg_auto_scaled") ?? basis.PpgAutoScaled,
        Feedback = basis.Feedback with { ComplianceExponent = values.Number("feedback.compliance_exponent", 1, 4) ?? basis.Feedback.ComplianceExponent },
        Forecast = WithModels(basis.Forecast) with
        {
            Role = values.Choice<MethodRole>("forecast.role") ?? basis.Forecast.Role,
            CuffThreshold = values.Number("cuff_risk.threshold", 0.001, 1) ?? basis.Forecast.CuffThreshold,
            MethodRoles = Enum.GetValues<Method>().ToDictionary(method => method, method => values.Choice<MethodRole>($"{method.Name()}.role") ?? basis.Forecast.RoleOf(method)),
        },
        Alarms = basis.Alarms with
        {
            LowSystolicMmHg = Limit("alarms.low_systolic_mmhg") ?? basis.Alarms.LowSystolicMmHg,
            LowSystolicIfHypertensiveMmHg = Limit("alarms.low_systolic_if_hypertensive_mmhg") ?? basis.Alarms.LowSystolicIfHypertensiveMmHg,
            CuffOverdueS = values.Number("alarms.cuff_overdue_s", 300, 7200) ?? basis.Alarms.CuffOverdueS,
            CuffAtRiskS = values.Number("alarms.cuff_at_risk_s", 300, 7200) ?? basis.Alarms.CuffAtRiskS,
        },
    };

    private static ModelFile? ReadModel(string? path)
    {
        using FileStream? stream = path is null ? null : Files.OpenRead(path);
        return stream is null ? null : ModelFile.Read(stream, path!);
    }

    private static CuffModel? ReadCuffModel(string? path) => ReadModel(path) is not { } file ? null
        : file.Cuff ?? throw new BadInputException($"{path}: this model is of the fused risk, and cuff_risk.model needs one that was fitted to a cuff table. Give it as forecast.model.");

    /// <summary>Only a model that was given is touched, so that a command which needs no built-in one never reads it.</summary>
    private ForecastSettings WithModels(ForecastSettings basis)
    {
        basis = _model?.Fused is { } fused ? basis with { Model = fused } : basis;
        return (_model?.Cuff ?? _cuffModel) is { } cuff ? basis with { CuffModel = cuff } : basis;
    }

    private double? Limit(string key) => values.Number(key, LimitsCommand.LowestMmHg, LimitsCommand.HighestMmHg);
}

using System.ComponentModel.DataAnnotations;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using Microsoft.Extensions.Configuration;

namespace EdgeIdh.Cli.Settings;

/// <summary>Each null is left as the defaults, or a recording, have it.</summary>
internal sealed class MonitorOptions
{
    public AccessType? Access { get; set; }

    public bool? PpgAutoScaled { get; set; }

    public MethodRole? ForecastRole { get; set; }

    [Range(0.001, 1)]
    public double? CuffRiskThreshold { get; set; }
}

/// <summary>The settings that change the monitor's output. Model files are read once for all sessions.</summary>
internal sealed class MonitorSection
{
    private readonly SettingValues _values;
    private readonly MonitorOptions _options;
    private readonly ModelFile? _model;
    private readonly CuffModel? _cuffModel;

    public MonitorSection(SettingValues values)
    {
        _values = values;
        _options = values.Bind("", new MonitorOptions(), (given, options) => given.Bind(options));
        _model = ReadModel(values.Text("forecast.model"));
        _cuffModel = ReadCuffModel(values.Text("cuff_risk.model"));
        OverDefaults = Over(new MonitorSettings());
    }

    /// <summary><c>--model</c> takes either kind.</summary>
    public bool ModelIsFused => _model?.Fused is not null;

    public MonitorSettings OverDefaults { get; }

    /// <summary>The settings that were given, laid over the defaults or over a recording's own.</summary>
    public MonitorSettings Over(MonitorSettings basis) => basis with
    {
        Access = _options.Access ?? basis.Access,
        PpgAutoScaled = _options.PpgAutoScaled ?? basis.PpgAutoScaled,
        Ring = _values.Bind("ring", basis.Ring with { }, (given, ring) => given.Bind(ring)),
        Cuff = _values.Bind("cuff", basis.Cuff with { }, (given, cuff) => given.Bind(cuff)),
        Feedback = _values.Bind("feedback", basis.Feedback with { }, (given, feedback) => given.Bind(feedback)),
        Alarms = _values.Bind("alarms", basis.Alarms with { }, (given, alarms) => given.Bind(alarms)),
        Forecast = WithModels(basis.Forecast) with
        {
            Role = _options.ForecastRole ?? basis.Forecast.Role,
            CuffThreshold = _options.CuffRiskThreshold ?? basis.Forecast.CuffThreshold,
            MethodRoles = basis.Methods.All.ToDictionary(
                method => method.Name, method => RoleOf(method.Name) ?? basis.RoleOf(method.Name)),
        },
    };

    private static ModelFile? ReadModel(string? path)
    {
        if (path is null)
            return null;

        using FileStream stream = Files.OpenRead(path);
        return ModelFile.Read(stream, path);
    }

    private static CuffModel? ReadCuffModel(string? path)
    {
        if (ReadModel(path) is not { } file)
            return null;
        return file.Cuff ?? throw new BadInputException(
            $"{path}: this model is of the fused risk, and cuff_risk.model needs one that was fitted to a cuff table. "
            + "Give it as forecast.model.");
    }

    private MethodRole? RoleOf(string method) =>
        _values.Parsed<MethodRole?>($"{method}.role", text => Choices.Parse<MethodRole>(text));

    /// <summary>Only a given model is touched, so that a command which needs no built-in one never reads it.</summary>
    private ForecastSettings WithModels(ForecastSettings settings)
    {
        if (_model?.Fused is { } fused)
            settings = settings with { Model = fused };
        if ((_model?.Cuff ?? _cuffModel) is { } cuff)
            settings = settings with { CuffModel = cuff };
        return settings;
    }
}

using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Safety;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace EdgeIdh.Cli.Settings;

/// <summary>Checks each options type against the ranges on its properties. The code is generated.</summary>
[OptionsValidator]
internal sealed partial class RangeValidator :
    IValidateOptions<AlarmSettings>,
    IValidateOptions<ChairOptions>,
    IValidateOptions<CuffLinkOptions>,
    IValidateOptions<CuffSettings>,
    IValidateOptions<FeedbackSettings>,
    IValidateOptions<ReadingOptions>,
    IValidateOptions<GatewayOptions>,
    IValidateOptions<HardwareOptions>,
    IValidateOptions<AnalogueInputOptions>,
    IValidateOptions<MachineOptions>,
    IValidateOptions<MonitorOptions>,
    IValidateOptions<PanelOptions>,
    IValidateOptions<RingSettings>,
    IValidateOptions<SimulationOptions>,
    IValidateOptions<UpdateOptions>;

/// <summary>Runs the configuration binder a setting at a time, so that a bad value is traced to its origin.</summary>
internal static partial class SettingBinder
{
    private static readonly object Validator = new RangeValidator();

    /// <summary>
    /// Lays the given settings over an options object. <c>TubeRadius</c> in <c>ring</c> is <c>ring.tube_radius</c>.
    /// </summary>
    /// <param name="section">Empty for settings at the top.</param>
    /// <param name="bind">The binder is generated where the type is known, so each caller names it.</param>
    /// <exception cref="BadInputException">A value is of the wrong kind, or out of its range.</exception>
    public static T Bind<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        this SettingValues values, string section, T options, Action<IConfiguration, T> bind) where T : class
    {
        // Before anything is given, so that a type which the validator lacks fails every command and every test.
        var validator = (IValidateOptions<T>)Validator;
        foreach (PropertyInfo property in typeof(T).GetProperties().Where(IsSetting))
        {
            if (values.Find($"{section}.{Names.OfMember(property.Name)}".TrimStart('.')) is not { } given)
                continue;

            bool isBound = TryBind(property, given.Text, setting => bind(setting, options));
            if (!isBound || validator.Validate(name: null, options).Failed)
                throw new BadInputException($"{given.Origin}: \"{given.Text}\" will not do. Give {Wanted(property)}.");
        }

        return options;
    }

    private static bool IsSetting(PropertyInfo property) =>
        property.CanWrite && property.GetCustomAttribute<EditableAttribute>()?.AllowEdit != false;

    private static bool TryBind(PropertyInfo property, string text, Action<IConfiguration> bind)
    {
        if (Spelling(TypeOf(property), text.Trim()) is not { } value)
            return false;

        try
        {
            bind(new ConfigurationBuilder().AddInMemoryCollection([new(property.Name, value)]).Build());
            return true;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>A value as the binder reads it, or null for one that it would misread or ignore.</summary>
    private static string? Spelling(Type type, string text)
    {
        if (type.IsEnum)
        {
            string wanted = text.Replace('-', '_');
            bool IsWanted(string name) => Names.OfMember(name).Equals(wanted, StringComparison.OrdinalIgnoreCase);
            return Array.Find(Enum.GetNames(type), IsWanted);
        }

        if (text.Length == 0)
            return null;
        return IsWhole(type) ? ZeroFraction().Replace(text, "") : text;
    }

    private static string Wanted(PropertyInfo property)
    {
        Type type = TypeOf(property);
        if (type.IsEnum)
            return $"one of: {string.Join(", ", Enum.GetNames(type).Select(Names.OfMember))}";
        if (type == typeof(bool))
            return "true or false";

        string number = IsWhole(type) ? "a whole number" : "a number";
        RangeAttribute? range = property.GetCustomAttribute<RangeAttribute>();
        return range is null ? number : $"{number} from {range.Minimum} to {range.Maximum}";
    }

    private static Type TypeOf(PropertyInfo property) =>
        Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    private static bool IsWhole(Type type) => type == typeof(int) || type == typeof(long);

    [GeneratedRegex(@"\.0*$")]
    private static partial Regex ZeroFraction();
}

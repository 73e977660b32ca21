using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Roles;

/// <summary>A file's channel in a role, and the way from its values to the role's.</summary>
/// <param name="Scale">For a pressure, mmHg to each of the file's units; else 1.</param>
public sealed record RoleChannel(Role Role, int Index, FileChannel Channel, double Scale)
{
    /// <summary>It is a pressure, and nothing says that it is in mmHg.</summary>
    internal bool IsUnitAssumed { get; private init; }

    internal bool IsAsStored => Scale == 1 && Role != Role.Sbp;

    /// <summary>What to do about a pressure that is not in mmHg.</summary>
    internal string Remedy =>
        $"Give its unit, as in --map \"{Role.Name()}={Channel.Name} (kPa)\", "
        + "with (100 mmHg/V) for an amplifier's volts or (mmHg) if it is; "
        + $"or leave it out with --map {Role.Name()}={RoleMap.None}.";

    /// <param name="statedUnit">What the user says that its unit is, or empty.</param>
    /// <param name="notes">Gains how a pressure's unit was taken.</param>
    /// <exception cref="BadInputException">The role is a pressure, and the channel is in volts.</exception>
    internal static RoleChannel Of(
        string path, Role role, int index, FileChannel channel, string statedUnit, List<string> notes)
    {
        if (role is Role.Ring or Role.Ppg or Role.Ecg)
            return new(role, index, channel, 1);

        double? scale = PressureUnit.MmHgPer(statedUnit);
        bool isVolts = scale is null && PressureUnit.IsVolts(channel.Unit);
        scale ??= PressureUnit.MmHgPer(channel.Name, channel.Unit);
        var chosen =
            new RoleChannel(role, index, channel, scale ?? 1) { IsUnitAssumed = scale is null && channel.Role is null };
        if (isVolts)
        {
            throw new BadInputException(
                $"{path}: {channel.Name} is in {channel.Unit}, and {role.Name()} must be in mmHg. {chosen.Remedy}");
        }

        if (scale is not (null or 1))
            notes.Add($"{channel.Name} is converted to mmHg, at {scale:G6} to each of its units.");
        else if (scale is null && channel.Unit.Length > 0)
            notes.Add($"{channel.Name} is marked {channel.Unit}, and is taken as mmHg. {chosen.Remedy}");
        return chosen;
    }

    /// <summary>Monitors write a systolic pressure of 0 for no reading.</summary>
    internal double Convert(double value) => Role == Role.Sbp && value == 0 ? double.NaN : value * Scale;

    internal Channel Describe() => Scale == 1
        ? new(Role, Channel.Name, Channel.Unit, Channel.Quantisation, RoleMap.IsStandIn(Role, Channel))
        : new(Role, Channel.Name, "mmHg", null, RoleMap.IsStandIn(Role, Channel));
}

using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Roles;

/// <summary>A file's channel in a role, and the way from its values to the role's.</summary>
/// <param name="Scale">For a pressure, mmHg to each of the file's units; else 1.</param>
public sealed record RoleChannel(Role Role, int Index, FileChannel Channel, double Scale)
{
    internal bool IsAsStored => Scale == 1 && Role != Role.Sbp;

    /// <param name="notes">Gains how a pressure's unit was taken.</param>
    /// <exception cref="BadInputException">The role is a pressure, and the channel is not calibrated as one.</exception>
    internal static RoleChannel Of(string path, Role role, int index, FileChannel channel, List<string> notes)
    {
        if (role is Role.Ring or Role.Ppg or Role.Ecg)
            return new(role, index, channel, 1);

        string leaveOut = $"leave it out with --map {role.Name()}={RoleMap.None}";
        if (PressureUnit.IsVolts(channel.Unit))
        {
            throw new BadInputException(
                $"{path}: {channel.Name} is in {channel.Unit}, and {role.Name()} must be in mmHg. "
                + $"Calibrate it first, or {leaveOut}.");
        }

        double scale = PressureUnit.MmHgPer(channel.Name, channel.Unit) ?? 1;
        if (scale != 1)
            notes.Add($"{channel.Name} is converted to mmHg, at {scale:G6} to each of its units.");
        else if (channel.Unit.Length > 0 && PressureUnit.MmHgPer(channel.Unit) is null)
            notes.Add($"{channel.Name} is marked {channel.Unit}, and its values are taken as mmHg. If they are not, {leaveOut}.");
        return new(role, index, channel, scale);
    }

    /// <summary>Monitors write a systolic pressure of 0 for no reading.</summary>
    internal double Convert(double value) => Role == Role.Sbp && value == 0 ? double.NaN : value * Scale;

    internal Channel Describe() => Scale == 1
        ? new(Role, Channel.Name, Channel.Unit, Channel.Quantisation, RoleMap.IsStandIn(Role, Channel))
        : new(Role, Channel.Name, "mmHg", null, RoleMap.IsStandIn(Role, Channel));
}

using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats;

/// <summary>A file's channel in a role, and the way from its values to the role's.</summary>
/// <param name="Scale">For a pressure, mmHg to each of the file's units; else 1.</param>
internal sealed record RoleChannel(Role Role, int Index, FileChannel Channel, double Scale)
{
    public bool IsAsStored => Scale == 1 && Role != Role.Sbp;

    /// <exception cref="BadInputException">The role is a pressure, and the channel is not calibrated as one.</exception>
    public static RoleChannel Of(string path, Role role, int index, FileChannel channel)
    {
        if (role is Role.Ring or Role.Ppg or Role.Ecg)
            return new(role, index, channel, 1);

        return PressureUnit.IsVolts(channel.Unit)
            ? throw new BadInputException($"{path}: {channel.Name} is in {channel.Unit}, and {role.Name()} must be in mmHg. Calibrate it first, or leave it out with --map {role.Name()}=none.")
            : new(role, index, channel, PressureUnit.MmHgPer(channel.Name, channel.Unit) ?? 1);
    }

    /// <summary>Monitors write a systolic pressure of 0 for no reading.</summary>
    public double Convert(double value) => Role == Role.Sbp && value == 0 ? double.NaN : value * Scale;

    public Channel Describe() => Scale == 1
        ? new(Role, Channel.Name, Channel.Unit, Channel.Quantisation, RoleMap.IsStandIn(Role, Channel))
        : new(Role, Channel.Name, "mmHg", null, RoleMap.IsStandIn(Role, Channel));
}

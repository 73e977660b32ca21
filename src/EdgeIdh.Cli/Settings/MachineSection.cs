using System.ComponentModel.DataAnnotations;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Machines;
using EdgeIdh.Machines.Pcd01;
using Microsoft.Extensions.Configuration;

namespace EdgeIdh.Cli.Settings;

internal sealed class MachineOptions(MachineSettings usual)
{
    [Range(0.1, 30)]
    public double MachinePollS { get; set; } = usual.PollEvery.TotalSeconds;
}

/// <summary>The settings for the dialysis machines that a gateway hears.</summary>
internal static class MachineSection
{
    public static SettingFlag Listen { get; } = new(
        "--machine-listen",
        "mllp://HOST:PORT",
        "machine_listen",
        "Take PCD-01 from dialysis machines there; mllps:// for TLS");

    public static ListFlag Allow { get; } =
        new("--machine-allow", "ADDRESS", "machine_allow", "An address or a range that may send PCD-01; repeatable");

    public static ListFlag Machine { get; } = new(
        "--machine",
        "SOURCE=UNIT/CHAIR",
        "machine",
        "A machine's chair, by its name or EUI-64, or k2://HOST:PORT to poll it; repeatable");

    public static MachineSettings Read(SettingValues values)
    {
        var usual = new MachineOptions(new MachineSettings());
        MachineOptions options = values.Bind("", usual, (given, options) => given.Bind(options));
        var ownCodes = Enum.GetValues<Quantity>().Select(quantity => (quantity, OwnCodes(values, quantity)));
        return new MachineSettings
        {
            Listen = values.Parsed(Listen.Key, text => MachineAddress.Parse(text, "mllp", "mllps")),
            Allowed = values.Parsed(Allow.Key, MachineAddress.ParseNetworks) ?? [],
            AuthorityPath = values.Text("machine_ca_file"),
            Assignments = values.Parsed(Machine.Key, MachineAssignment.ParseList) ?? [],
            Codes = new ObservationCodes(ownCodes),
            PollEvery = TimeSpan.FromSeconds(options.MachinePollS),
        };
    }

    private static string[] OwnCodes(SettingValues values, Quantity quantity)
    {
        string list = values.Text($"machine_codes.{quantity.Name()}") ?? "";
        return list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }
}

using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Cli.Commands;

/// <summary>How one of the demo's patients tends to do. The numbers are made up, and model nothing.</summary>
/// <param name="StartMmHg">Their usual systolic pressure before dialysis.</param>
/// <param name="FallChance">In a session with their usual gain of fluid.</param>
/// <param name="GainKg">Their usual gain between sessions.</param>
internal sealed record DemoPatient(double StartMmHg, double FallChance, double GainKg, PatientSettings Settings)
{
    // The first are those of the demo's chairs, in order, and keep the usual limit that their stories need.
    private static readonly DemoPatient[] Habits =
    [
        new(138, FallChance: 0.45, GainKg: 3.3, new(Access: AccessType.Fistula)),
        new(132, FallChance: 0.30, GainKg: 2.6, new(Access: AccessType.Graft)),
        new(146, FallChance: 0.04, GainKg: 2.0, new(Access: AccessType.Fistula)),
        new(128, FallChance: 0.12, GainKg: 1.8, new(Access: AccessType.Fistula)),
        new(152, FallChance: 0.02, GainKg: 2.4, new(Access: AccessType.Graft)),
        new(140, FallChance: 0.00, GainKg: 1.5, new(Access: AccessType.Fistula)),
        new(150, FallChance: 0.20, GainKg: 2.9, new(Access: AccessType.Fistula)),
        new(135, FallChance: 0.02, GainKg: 2.1, new(Access: AccessType.Fistula)),
        new(126, FallChance: 0.06, GainKg: 2.2, new(Access: AccessType.Fistula)),
        new(142, FallChance: 0.03, GainKg: 3.4, new(Access: AccessType.Graft)),
        new(148, FallChance: 0.05, GainKg: 1.9, new(Access: AccessType.Fistula)),
        new(174, FallChance: 0.15, GainKg: 2.7, new(LimitMmHg: 105, AccessType.Fistula)),
        new(108, FallChance: 0.35, GainKg: 1.6, new(LimitMmHg: 85, AccessType.Catheter)),
        new(166, FallChance: 0.03, GainKg: 4.1, new(Access: AccessType.Fistula)),
        new(134, FallChance: 0.00, GainKg: 1.2, new(Access: AccessType.Catheter)),
        new(144, FallChance: 0.08, GainKg: 2.5, new(Access: AccessType.Fistula)),
    ];

    public static int Kinds => Habits.Length;

    /// <summary>The one that the simulator gives the patient with this number as its seed.</summary>
    public string Code { get; private init; } = "";

    public double TargetKg => Settings.TargetWeightKg!.Value;

    /// <param name="number">From 1.</param>
    public static DemoPatient Numbered(int number)
    {
        DemoPatient habit = Habits[(number - 1) % Habits.Length];
        double targetKg = 56 + 3.5 * (number * 5 % 11);
        PatientSettings own = habit.Settings with { TargetWeightKg = targetKg };
        return habit with { Code = $"simulated-{number}", Settings = own };
    }
}

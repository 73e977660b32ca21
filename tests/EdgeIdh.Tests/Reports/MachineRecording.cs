using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Tests.Reports;

/// <summary>
/// Four hours at a chair with a machine and no sensor. The machine removes 1,000 mL/h for two hours, is paused for half
/// an hour for a low reading, and removes 400 mL/h for the rest: 2,600 mL in all.
/// </summary>
internal static class MachineRecording
{
    public const string Note = "Came on while sitting up to eat";

    public static string Write(string path) => NursedRecording.WriteEntries(path, 241, [.. Machine(), .. Nurse()]);

    private static IEnumerable<(int, JournalEntry)> Machine()
    {
        yield return (0, new StartCommand("P-17") { WeightKg = 67.8, TargetWeightKg = 65 });
        for (int minute = 0; minute <= 240; minute++)
        {
            double removedMl = Math.Min(minute, 120) * 1000 / 60.0 + Math.Max(0, minute - 150) * 400 / 60.0;
            double percent = minute < 120 ? 100 - minute / 8.0 : 85 + Math.Min(5, (minute - 120) / 6.0);
            var values = new MachineValues
            {
                InTreatment = minute < 240,
                UfGoalMl = 2800,
                UfRemovedMl = Math.Round(removedMl),
                UfRateMlH = minute switch { < 120 => 1000, < 150 or 240 => 0, _ => 400 },
                BloodVolumePercent = Math.Round(percent, 1),
                BloodFlowMlMin = 300,
            };
            yield return (minute, new MachineMark(values, 60 * minute));
        }

        (int Minute, double MmHg)[] readings =
        [
            (0, 148), (30, 141), (60, 130), (90, 112), (119, 84),
            (124, 96), (150, 114), (180, 118), (210, 121), (239, 119),
        ];
        foreach ((int minute, double mmHg) in readings)
        {
            var reading = new CuffCommand(mmHg, Math.Round(0.58 * mmHg)) { PulseBpm = Math.Round(130 - 0.4 * mmHg) };
            yield return (minute, reading with { By = MachineCommand.Author });
        }
    }

    private static IEnumerable<(int, JournalEntry)> Nurse() =>
    [
        (118, new SymptomCommand(Symptom.Dizziness, Note)),
        (119, new SymptomCommand(Symptom.Fainting)),
        (120, new WithdrawActionCommand(2)),
        (120, new AcknowledgeCommand()),
        (121, new ActionCommand(NurseAction.Saline, VolumeMl: 2000)),
        (121, new WithdrawActionCommand(3)),
        (121, new ActionCommand(NurseAction.Saline, VolumeMl: 200)),
        (200, new SymptomCommand(Symptom.Cramp)),
        (240, new StopCommand(WeightKg: 65.4, StandingSystolicMmHg: 108, StandingDiastolicMmHg: 66)),
    ];
}

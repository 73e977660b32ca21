using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// The settings that came with the patient's code, and leave with it. What a nurse says of this session outranks them.
/// A value that only repeats the patient's own, as a form may, is not the nurse's word.
/// </summary>
/// <param name="usualAccess">For a session of which nobody says.</param>
internal sealed class OwnValues(AccessType usualAccess)
{
    private AccessType? _statedAccess;

    public PatientSettings Settings { get; private set; } = PatientSettings.None;

    /// <summary>As the gateway numbered them; null if it gave none.</summary>
    public int? Revision { get; private set; }

    public AccessType Access => _statedAccess is null or AccessType.Unknown
        ? Settings.Access ?? _statedAccess ?? usualAccess
        : _statedAccess.Value;

    /// <summary>A command that brings no settings leaves the same patient theirs.</summary>
    public void Take(PatientCommand command, bool isSamePatient)
    {
        if (isSamePatient && command.Settings is null)
            return;

        Settings = command.Settings ?? PatientSettings.None;
        Revision = command.SettingsRevision;
    }

    public void StateAccess(AccessType? access) => _statedAccess = access == Settings.Access ? null : access;

    /// <param name="before">The settings under which it was entered.</param>
    public Treatment WithTarget(Treatment entered, PatientSettings before)
    {
        bool isNursesOwn = entered.TargetWeightKg is not null && entered.TargetWeightKg != before.TargetWeightKg;
        return isNursesOwn ? entered : entered with { TargetWeightKg = Settings.TargetWeightKg };
    }
}

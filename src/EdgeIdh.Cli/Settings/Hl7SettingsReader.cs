using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Hospital;

namespace EdgeIdh.Cli.Settings;

internal static class Hl7SettingsReader
{
    public static SettingFlag Receiver { get; } = new("--hl7", "URL", "hl7.receiver", "Send cuff readings and alarms as HL7 v2 to mllp://HOST:PORT, or mllps:// for TLS");

    /// <returns>Null if no receiver is named.</returns>
    public static Hl7Settings? Read(SettingValues values)
    {
        // The rest is read even then, so that taking the receiver out of a file leaves no key unknown.
        Uri? receiver = values.Parsed(Receiver.Key, Hl7Settings.ParseReceiver);
        var usual = new Hl7Settings(receiver!);
        Hl7Settings settings = usual with
        {
            AuthorityPath = values.Parsed("hl7.ca_file", path => receiver?.Scheme != "mllp" ? path : throw new BadInputException("This is for TLS, and the receiver is mllp://. Give it as mllps://, or leave this out.")),
            SendingFacility = values.Text("hl7.sending_facility"),
            ReceivingApplication = values.Text("hl7.receiving_application"),
            ReceivingFacility = values.Text("hl7.receiving_facility"),
            PatientAuthority = values.Text("hl7.patient_authority"),
            Timeout = values.Number("hl7.timeout_s", 1, 300) is { } timeoutS ? TimeSpan.FromSeconds(timeoutS) : usual.Timeout,
        };
        return receiver is null ? null : settings;
    }
}

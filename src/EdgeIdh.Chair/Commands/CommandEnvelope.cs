using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Chair.Commands;

internal static class CommandEnvelope
{
    /// <summary>
    /// The command without what a gateway adds on its way, which may differ each time that it is sent.
    /// </summary>
    public static Command WithoutEnvelope(this Command command)
    {
        Command bare = command with { Session = null, Instance = null, Expires = null, ExpiresUptimeS = null };
        return bare is PatientCommand patient ? patient with { History = null } : bare;
    }
}

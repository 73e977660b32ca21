using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Commands;

/// <summary>Asks a chair to publish its retained topics again. It changes nothing in a session.</summary>
public sealed record ResendStateCommand : Command;

/// <summary>
/// Asks a chair to publish its signals for some seconds of the wall clock. It changes nothing in a session.
/// </summary>
public sealed record WaveformCommand(double DurationS = 10) : Command
{
    private protected override void CheckOwnMembers() => Require.Within("duration_s", DurationS, 0, 60);
}

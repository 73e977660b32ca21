using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Settings;

/// <summary>What a site may have sent to its hospital.</summary>
public enum Hl7Content
{
    Readings,
    Alarms,

    /// <summary>Weights, fluid, saline and the standing pressure.</summary>
    Fluid,
    Symptoms,

    /// <summary>The same of simulated and replayed sessions too, marked as trials.</summary>
    Simulated,
}

/// <summary>Where results go as HL7 v2, and the names that the hospital's interface expects.</summary>
/// <param name="Receiver"><c>mllp://HOST:PORT</c>, or <c>mllps://</c> for TLS.</param>
public sealed record Hl7Settings(Uri Receiver)
{
    public IReadOnlyList<Hl7Content> Send { get; init; } =
        [Hl7Content.Readings, Hl7Content.Alarms, Hl7Content.Fluid, Hl7Content.Symptoms];

    /// <summary>PEM certificates, the only ones that may vouch for a TLS receiver; null for the system's.</summary>
    public string? AuthorityPath { get; init; }

    /// <summary>MSH-4; null for the session's unit.</summary>
    public string? SendingFacility { get; init; }

    /// <summary>MSH-5.</summary>
    public string? ReceivingApplication { get; init; }

    /// <summary>MSH-6.</summary>
    public string? ReceivingFacility { get; init; }

    /// <summary>
    /// PID-3.4: who assigns the patient codes; null for the session's unit, as two units may use one code.
    /// </summary>
    public string? PatientAuthority { get; init; }

    /// <summary>How long the receiver has to take a connection, or to acknowledge a message.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    internal bool UsesTls => Receiver.Scheme == "mllps";

    internal string Name => $"{Receiver.Scheme}://{Receiver.Authority}";

    /// <exception cref="BadInputException">It is not a receiver's address.</exception>
    public static Uri ParseReceiver(string text)
    {
        if (Uri.TryCreate(text, UriKind.Absolute, out Uri? url)
            && url is { Scheme: "mllp" or "mllps", Port: > 0, PathAndQuery: "" or "/", UserInfo: "" })
        {
            return url;
        }

        throw new BadInputException(
            "That is not an HL7 receiver's address. Give it as mllp://HOST:PORT, or as mllps://HOST:PORT for TLS.");
    }

    /// <param name="text">Names with commas between them.</param>
    /// <exception cref="BadInputException">One is unknown, or they would send nothing.</exception>
    public static Hl7Content[] ParseSend(string text)
    {
        Hl7Content[] chosen = [.. text.Split(',').Select(ParseContent)];
        if (chosen.All(content => content == Hl7Content.Simulated))
            throw new BadInputException("That would send nothing. Name readings, alarms or both as well.");
        return chosen;
    }

    private static Hl7Content ParseContent(string name) => Names.Find<Hl7Content>(name)
        ?? throw new BadInputException($"\"{name.Trim()}\" cannot be sent. Choose from: {Names.All<Hl7Content>()}.");
}

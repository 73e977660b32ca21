using System.Security.Cryptography;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Messaging.Uploads;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Chair.Uploads;

/// <summary>What an offer says of a recording. It takes a read of the whole file.</summary>
internal sealed record RecordingFacts(string Path, long Bytes, string Sha256, RecordingOrigin Origin)
{
    /// <exception cref="IOException">The disk failed.</exception>
    public static RecordingFacts Read(string path)
    {
        using FileStream file = File.OpenRead(path);
        string sha256 = Convert.ToHexStringLower(SHA256.HashData(file));
        return new RecordingFacts(path, file.Length, sha256, OriginOf(path));
    }

    private static RecordingOrigin OriginOf(string path)
    {
        var origin = new RecordingOrigin();
        try
        {
            using var recording = new RecordingReplay(path);
            RecordingHeader header = recording.Header;
            origin = new RecordingOrigin(header.Unit, header.Chair, header.Started, header.Patient);
            recording.SkipSamples();
            while (recording.TryRead(out SessionInput input))
            {
                if (input.Entry is CorrectPatientCommand or StartCommand { PatientCode: not null })
                    origin = origin with { PatientCode = ((PatientCommand)input.Entry).PatientCode };
            }
        }
        catch (BadInputException)
        {
            // A damaged recording is sent as it is, with what could be read of it.
        }

        return origin;
    }
}

using System.Net;

namespace EdgeIdh.Gateway.Access;

/// <summary>Limits wrong passwords by where they come from. By name alone, a stranger could lock a nurse out.</summary>
internal sealed class PasswordThrottle(TimeProvider time)
{
    public const int MostForName = 5;
    public const int MostForAddress = 20;

    public static readonly TimeSpan RememberedFor = TimeSpan.FromMinutes(5);

    private readonly List<Guess> _recent = [];

    /// <summary>A try counts as wrong until it is forgiven, so sending many at once gains nothing.</summary>
    public bool TryBegin(IPAddress? from, string name)
    {
        lock (_recent)
        {
            _recent.RemoveAll(guess => time.GetElapsedTime(guess.At) >= RememberedFor);
            List<Guess> fromThere = _recent.FindAll(guess => Equals(guess.From, from));
            if (fromThere.Count >= MostForAddress || fromThere.Count(guess => guess.Name == name) >= MostForName)
                return false;

            _recent.Add(new Guess(from, name, time.GetTimestamp()));
            return true;
        }
    }

    public void Forgive(IPAddress? from, string name)
    {
        lock (_recent)
            _recent.RemoveAll(guess => Equals(guess.From, from) && guess.Name == name);
    }

    private sealed record Guess(IPAddress? From, string Name, long At);
}

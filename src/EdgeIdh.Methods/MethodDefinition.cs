using EdgeIdh.Contracts;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Signals;

namespace EdgeIdh.Methods;

/// <summary>All that the rest of the product knows of a method. Each method's class holds its own.</summary>
/// <param name="Name">As it is published, and as its settings begin: <c>ring</c> has <c>ring.role</c>.</param>
/// <param name="Create">Makes it for one session, with those of the host's settings that are its own.</param>
public sealed record MethodDefinition(string Name, Func<IMethodHost, IMethod> Create)
{
    /// <summary>The signals that it cannot run without.</summary>
    public IReadOnlyList<Role> Needs { get; init; } = [];

    /// <summary>The signals that it also takes, where a session has them.</summary>
    public IReadOnlyList<Role> Uses { get; init; } = [];

    /// <summary>True if it reads the PPG's size, which a monitor's automatic gain hides.</summary>
    public bool NeedsFixedPpgGain { get; init; }

    /// <summary>What it adds to each row of features.</summary>
    public IReadOnlyList<Column> Columns { get; init; } = [];

    /// <summary>What it offers the fused risk, which uses it once a model has been trained on it.</summary>
    public RiskInputs? RiskInputs { get; init; }

    /// <summary>True if it feeds the fused risk only where a site says so.</summary>
    public bool IsAdvisoryByDefault { get; init; }

    public bool Takes(Role role) => Needs.Contains(role) || Uses.Contains(role);

    /// <summary>Why it cannot run in a session at all, or null.</summary>
    public string? WhyUnavailable(SignalLayout layout, MethodSettings settings)
    {
        foreach (Role role in Needs)
        {
            if (layout.IndexOf(role) < 0)
                return role == Role.Ppg ? "There is no PPG." : $"There is no {role.Name()} signal.";
        }

        return NeedsFixedPpgGain && settings.PpgAutoScaled == true ? PpgGainCheck.SetAsAutoScaled : null;
    }
}

/// <param name="Name">In <c>snake_case</c>, ending in its unit.</param>
public sealed record Column(string Name)
{
    /// <summary>The decimal places that it is rounded to when it is published; null for no rounding.</summary>
    public int? Decimals { get; init; }

    /// <summary>True for a plain measurement, which is shown even while its method is in shadow.</summary>
    public bool IsAlwaysShown { get; init; }
}

/// <param name="Names">As a model file names them.</param>
/// <param name="Track">Makes a tracker for one session, given the model's ring classifier.</param>
public sealed record RiskInputs(IReadOnlyList<string> Names, Func<RingClassifier?, IRiskTracker> Track);

/// <summary>
/// Turns a method's columns into inputs of the fused risk. It sees only rows, so that training can run it again on
/// stored ones without the filters.
/// </summary>
public interface IRiskTracker
{
    /// <summary>Takes each row in order, and sets every one of its inputs: more is worse, and NaN is unknown.</summary>
    void Update(double timeS, NamedValues row, NamedValues inputs);

    /// <summary>An input's present value, for a nurse.</summary>
    string Describe(string input, double value);
}

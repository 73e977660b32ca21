namespace EdgeIdh.Methods.Feedback;

/// <summary>What the feedback method offers the fused risk.</summary>
internal sealed class FeedbackRisk : IRiskTracker
{
    private const string Constriction = "constriction";
    private const string Error = "feedback_error";

    private readonly RecentRows _logResistance = new(minutes: 2);

    public static RiskInputs Inputs { get; } = new([Constriction, Error], _ => new FeedbackRisk());

    public void Update(double timeS, NamedValues row, NamedValues inputs)
    {
        _logResistance.Add(Math.Log(Math.Clamp(row[FeedbackMethod.ResistanceColumn] / 100, 0.25, 8)));
        inputs[Constriction] = _logResistance.Mean();
        inputs[Error] = row[FeedbackMethod.ErrorColumn];
    }

    public string Describe(string input, double value) => input == Constriction
        ? $"finger resistance {100 * Math.Exp(value):0}% of the start"
        : $"the body's response {value:0.0} SD short of what is expected";
}

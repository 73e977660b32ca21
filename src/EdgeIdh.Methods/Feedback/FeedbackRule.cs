using EdgeIdh.Signals;

namespace EdgeIdh.Methods.Feedback;

/// <summary>
/// The paper's alarm: resistance over 165% and a mean error over 0.75 SD, for 90 s. An unknown step restarts the count.
/// </summary>
internal sealed class FeedbackRule
{
    private const double ResistancePercent = 165;
    private const double ErrorSd = 0.75;
    private const int StepsInARow = 9;
    private const int StepsIn8Min = 48;

    private readonly Recent<double> _errors = new(StepsIn8Min);
    private int _inARow;

    /// <summary>
    /// Gives the mean error over eight minutes (NaN if under half are known), and whether the rule holds.
    /// </summary>
    public (double ErrorSd, bool Holds) Step(double[]? errors, double resistancePercent)
    {
        _errors.Add(errors?.Average() ?? double.NaN);
        (double meanOfKnown, int known) = _errors.MeanOfKnown();
        double meanSd = errors is not null && 2 * known >= StepsIn8Min ? meanOfKnown : double.NaN;
        _inARow = resistancePercent > ResistancePercent && meanSd > ErrorSd ? _inARow + 1 : 0;
        return (meanSd, _inARow >= StepsInARow);
    }
}

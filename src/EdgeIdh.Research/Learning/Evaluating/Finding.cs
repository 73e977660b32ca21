using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;
using static EdgeIdh.Research.Learning.Evaluating.EvaluationText;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>A question that an evaluation was asked, and what it found.</summary>
/// <param name="Answer">A word or two, and then the figures behind them.</param>
public sealed record Finding(string Question, string Answer, Conclusion Verdict);

/// <summary>Puts an evaluation's comparisons as questions and answers.</summary>
/// <param name="Rows">What the rows are: minutes or readings.</param>
/// <param name="IsFlattered">The model was fitted to the very sessions that it scores.</param>
internal sealed record Asking(
    Labelling Labelling, string Rows, int PatientsWhoFell, bool AreLabelsShuffled, bool IsFlattered)
{
    public bool IsFair => !AreLabelsShuffled && !IsFlattered;

    private string Task => $"{Labelling.DescribeFall()} within {Labelling.HorizonS / 60:0.#} minutes";

    public Finding OfMethod(string method, PairedTest test, bool hasRun)
    {
        string question = $"Does the method {method} help the fused risk to foresee {Task}?";
        if (hasRun || PatientsWhoFell < Interval.LeastPatientsWhoFell)
            return OfPair(question, $"the method {method}", test);

        string answer = $"No verdict: {method} never had a score. Check its signals with 'edgeidh analyze', and that "
            + "some sessions have no fall for it to learn from.";
        return new Finding(question, answer, test.Verdict);
    }

    public Finding OfSensors(PairedTest test) =>
        OfPair($"Do the sensors add to the cuff and the history in foreseeing {Task}?", "the sensors", test);

    public Finding OfCuffRisk(Interval gain)
    {
        Conclusion verdict = Conclusions.From(IsFair, PatientsWhoFell, gain);
        string figures = double.IsFinite(gain.Value) ? $" Its gain in AUROC is {ShowGain(gain)}." : "";
        string question = $"Does cuff_risk foresee {Task} better than the latest reading does?";
        return new Finding(question, Opening(verdict, PatientsWhoFell) + figures, verdict);
    }

    public Finding OfOutside(string name, OutsideScore score)
    {
        string question = $"Does the outside score {name} foresee {Task} better than every baseline?";
        string answer = string.Join(' ', [Opening(score.Verdict, score.PatientsWhoFell), .. Describe(score)]);
        return new Finding(question, answer, score.Verdict);
    }

    private Finding OfPair(string question, string evidence, PairedTest test)
    {
        string opening = Opening(test.Verdict, test.Rows > 0 ? test.PatientsWhoFell : PatientsWhoFell);
        if (!double.IsFinite(test.AurocLoss.Value))
            return new Finding(question, opening, test.Verdict);
        if (test.RowsChanged == 0)
            return new Finding(question, $"{opening} The risk is the same with {evidence} and without.", test.Verdict);

        string figures = $"On the same {test.Rows} {Rows}, the AUROC is {ShowArea(test.AurocWith)} with {evidence} "
            + $"and {ShowArea(test.AurocWithout)} without: a difference of {ShowGain(test.AurocLoss)}. "
            + $"Against {test.Shuffles} shuffles among the patients, p = {test.PValue:0.000#}.";
        return new Finding(question, $"{opening} {figures}", test.Verdict);
    }

    private string Opening(Conclusion verdict, int patientsWhoFell) => verdict switch
    {
        Conclusion.Helps => "Yes.",
        Conclusion.NotShown => "Not shown.",
        _ when AreLabelsShuffled => "No verdict: the labels were shuffled.",
        _ when patientsWhoFell < Interval.LeastPatientsWhoFell =>
            $"No verdict: too few falls. {Count(patientsWhoFell, "patient")} fell, "
            + $"and {Interval.LeastPatientsWhoFell} are needed.",
        _ when IsFlattered => "No verdict: our model was fitted to these sessions. Give --refit.",
        _ => $"No verdict: there are too few {Rows} to compare.",
    };

    private IEnumerable<string> Describe(OutsideScore score)
    {
        if (score.RowsWithoutScore > 0)
            yield return $"It has no score at {score.RowsWithoutScore} {Rows}, so no baseline is scored there.";
        if (!double.IsFinite(score.Auroc.Value))
            yield break;

        yield return $"On {score.Rows} {Rows} its AUROC is {ShowArea(score.Auroc)}.";
        var compared = score.Baselines.Where(each => double.IsFinite(each.Value.AurocGain.Value)).ToArray();
        if (compared.Length > 0)
        {
            (string best, Comparison comparison) = compared.MinBy(each => each.Value.AurocGain.Value);
            yield return $"Its gain over the best baseline, {best}, is {ShowGain(comparison.AurocGain)}.";
        }

        if (score.LowerIsWorse)
            yield return "It is the latest reading itself, so lower is taken as more dangerous.";
        else if (score.Auroc.Upper < 0.5)
            yield return "It ranks backwards. A higher score must mean more danger, so perhaps it needs a minus sign.";
        if (score is { Verdict: Conclusion.Helps, Live: false })
            yield return "This holds only if no score was fitted to its own patient, or used anything from later on.";
    }
}

using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Research.Learning.CuffTables;

/// <summary>A session, with the risk at each of its readings, and the same had the patient been new.</summary>
internal sealed record ScoredReadings(
    LabelledReadings Labelled, double[] Risks, double[] RisksWithoutHistory, double Threshold)
{
    public string Patient => Labelled.Session.Patient;

    /// <param name="threshold">Null for the model's own.</param>
    public static ScoredReadings By(CuffModel model, double? threshold, LabelledReadings session)
    {
        double RiskIfNew(CuffFacts facts) => model.ChanceUnderLimit(facts.WithoutHistory(), session.HorizonS);

        double overHorizon = CuffModel.OverHorizon(threshold ?? model.Threshold, session.HorizonS);
        double[] risksIfNew = Array.ConvertAll(session.Facts, RiskIfNew);
        return new ScoredReadings(session, session.Risks(model), risksIfNew, overHorizon);
    }
}

namespace EdgeIdh.Gateway.Store;

/// <summary>Predicts each new number of a column from the one before it and from its <see cref="Relation"/>.</summary>
internal sealed class Predictor(Relation relation)
{
    private const int SurprisesToForget = 3;

    private readonly double[] _terms = new double[relation.Terms.Length + relation.OwnLags.Length];
    private readonly Regression _regression = new(relation.Terms.Length + relation.OwnLags.Length);
    private readonly List<double> _changes = [];
    private int _row;
    private double _before;

    /// <param name="before">The number in the row before, or NaN.</param>
    /// <returns>NaN if the relation cannot say.</returns>
    public double Predict(int row, double before)
    {
        int count = 0;
        foreach (Series term in relation.Terms)
            _terms[count++] = term[row];
        foreach (int lag in relation.OwnLags)
            _terms[count++] = lag <= _changes.Count ? _changes[^lag] : 0;

        _row = row;
        _before = row > 0 ? relation.Straighten(row - 1, before) : double.NaN;
        return relation.Outright(row) ?? relation.Restore(row, _before + _regression.Predict(_terms));
    }

    /// <summary>Takes the number that was last predicted, as it really was.</summary>
    /// <param name="surprises">How many in a row have been missed by far more than usual.</param>
    public void Learn(double value, int surprises)
    {
        if (surprises == SurprisesToForget)
            _regression.Forget();

        // A lone surprise is a jump, such as at a cuff reading, and has nothing to teach.
        double change = relation.Straighten(_row, value) - _before;
        if (surprises == 1 || !double.IsFinite(change))
            return;

        _regression.Learn(_terms, change);
        _changes.Add(change);
    }
}

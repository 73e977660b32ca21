namespace EdgeIdh.Research.Learning.Fitting;

/// <summary>The groups that are left out in turn: each patient alone or, of many, a fifth of them.</summary>
internal sealed class PatientFolds
{
    private const int MostOneByOne = 12;
    private const int FoldsOfMany = 5;

    private readonly Dictionary<string, int> _indexes;

    /// <param name="patients">They are dealt out in this order. Repeats are passed over.</param>
    public PatientFolds(IEnumerable<string> patients)
    {
        _indexes = patients.Distinct().Index().ToDictionary(patient => patient.Item, patient => patient.Index);
        Count = _indexes.Count <= MostOneByOne ? _indexes.Count : FoldsOfMany;
    }

    public int Count { get; }

    public int Of(string patient) => _indexes[patient] % Count;

    /// <summary>Names what is left to train on, for an error.</summary>
    public string Without(int fold, string source)
    {
        IEnumerable<string> leftOut = _indexes.Keys.Where(patient => Of(patient) == fold);
        return $"{source} without patient {string.Join(", ", leftOut.Take(3))}";
    }
}

namespace EdgeIdh.Signals;

public static class KnownValues
{
    /// <summary>The mean of the values that are not NaN, and how many those are. With none, it is NaN.</summary>
    /// <param name="untilAge">The first age that is left out.</param>
    public static (double Mean, int Count) MeanOfKnown(
        this Recent<double> values, int fromAge = 0, int untilAge = int.MaxValue)
    {
        double sum = 0;
        int count = 0;
        for (int age = fromAge; age < Math.Min(untilAge, values.Count); age++)
        {
            if (double.IsNaN(values[age]))
                continue;

            sum += values[age];
            count++;
        }

        return (sum / count, count);
    }
}

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>Deals labels out again at random. Any skill that is left after this is a leak.</summary>
internal static class LabelShuffle
{
    /// <summary>
    /// Every patient gets the same share of falls. With unequal shares, a model fitted without a patient who has many
    /// would rate that patient low. A baseline then scores under a half, and anything else seems to beat it.
    /// </summary>
    /// <param name="patients">The patient of each label.</param>
    public static bool[] Deal(IReadOnlyList<string> patients, int falls)
    {
        var random = new Random(1);
        bool[] labels = new bool[patients.Count];
        long rowsSoFar = 0;
        int dealt = 0;
        foreach (IGrouping<string, int> own in Enumerable.Range(0, labels.Length).GroupBy(row => patients[row]))
        {
            int[] rows = [.. own];
            random.Shuffle(rows);
            rowsSoFar += rows.Length;
            int share = (int)(rowsSoFar * falls / labels.Length) - dealt;
            foreach (int row in rows.Take(share))
                labels[row] = true;
            dealt += share;
        }

        return labels;
    }

    public static void Shuffle(IReadOnlyList<LabelledSession> sessions)
    {
        string[] patients = [.. sessions.SelectMany(session => session.Labels.Select(_ => session.Patient))];
        bool[] all = Deal(patients, falls: sessions.Sum(session => session.Labels.Count(label => label)));
        int dealt = 0;
        foreach (bool[] labels in sessions.Select(session => session.Labels))
        {
            all.AsSpan(dealt, labels.Length).CopyTo(labels);
            dealt += labels.Length;
        }
    }
}

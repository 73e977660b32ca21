namespace EdgeIdh.Reports;

/// <summary>
/// A series thinned for plotting, in constant memory. Time is cut into equal slots that each keep their lowest and
/// highest point, so no extreme is lost; when the slots run out, neighbours merge.
/// </summary>
/// <param name="gapS">A longer time with no value breaks the line, if it falls between two slots.</param>
internal sealed class Envelope(double gapS)
{
    public const int Slots = 1024;

    private readonly Slot[] _slots = new Slot[Slots];
    private double _slotS = 1;

    /// <summary>An unknown value is passed over.</summary>
    public void Add(double timeS, double value)
    {
        if (!double.IsFinite(timeS) || !double.IsFinite(value) || timeS < 0)
            return;

        while (timeS >= Slots * _slotS)
            Widen();
        ref Slot slot = ref _slots[(int)(timeS / _slotS)];
        slot = slot.With(new Slot(IsUsed: true, timeS, timeS, (timeS, value), (timeS, value)));
    }

    /// <summary>In time order, with NaN where the line breaks.</summary>
    public IEnumerable<(double TimeS, double Value)> Points()
    {
        double lastS = double.NaN;
        foreach (Slot slot in _slots.Where(slot => slot.IsUsed))
        {
            if (slot.FirstS - lastS > gapS)
                yield return ((lastS + slot.FirstS) / 2, double.NaN);

            bool isRising = slot.Low.TimeS <= slot.High.TimeS;
            yield return isRising ? slot.Low : slot.High;
            if (slot.Low != slot.High)
                yield return isRising ? slot.High : slot.Low;
            lastS = slot.LastS;
        }
    }

    private void Widen()
    {
        for (int i = 0; i < Slots; i++)
            _slots[i] = i < Slots / 2 ? _slots[2 * i].With(_slots[2 * i + 1]) : default;
        _slotS *= 2;
    }

    private readonly record struct Slot(
        bool IsUsed, double FirstS, double LastS, (double TimeS, double Value) Low, (double TimeS, double Value) High)
    {
        public Slot With(in Slot other)
        {
            if (!IsUsed || !other.IsUsed)
                return IsUsed ? this : other;

            return new Slot(
                IsUsed: true,
                FirstS: Math.Min(FirstS, other.FirstS),
                LastS: Math.Max(LastS, other.LastS),
                Low: other.Low.Value < Low.Value ? other.Low : Low,
                High: other.High.Value > High.Value ? other.High : High);
        }
    }
}

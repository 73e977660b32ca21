namespace EdgeIdh.Hardware.Panel;

public enum Press
{
    Once,
    Twice,
    Held,
}

/// <summary>Tells the three kinds of press from the level of a contact that bounces.</summary>
internal sealed class Button
{
    private const double SettleMs = 30, SecondWithinMs = 400, HeldMs = 3000;

    // It starts as a press already dealt with, so that a button that is stuck down does nothing.
    private bool _contact = true, _down = true, _spent = true, _awaitsSecond;
    private double _contactAtMs, _changedAtMs;

    public Press? Step(bool contact, double nowMs)
    {
        if (contact != _contact)
        {
            _contact = contact;
            _contactAtMs = nowMs;
        }

        if (_contact != _down && nowMs - _contactAtMs >= SettleMs)
        {
            _down = _contact;
            _changedAtMs = nowMs;
            bool second = _down && _awaitsSecond;
            _awaitsSecond = !_down && !_spent;
            _spent = second;
            return second ? Press.Twice : null;
        }

        if (_down && !_spent && nowMs - _changedAtMs >= HeldMs)
        {
            _spent = true;
            return Press.Held;
        }

        if (!_awaitsSecond || nowMs - _changedAtMs < SecondWithinMs)
            return null;
        _awaitsSecond = false;
        return Press.Once;
    }
}

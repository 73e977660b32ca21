using EdgeIdh.Methods;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Methods.Nippg;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// The methods that a monitor runs. Their columns, roles, statuses and risk inputs all follow from this list.
/// </summary>
public sealed class MethodList
{
    private readonly NamedValues _blankColumns;

    /// <exception cref="ArgumentException">Two methods, columns or risk inputs have one name.</exception>
    private MethodList(params MethodDefinition[] methods)
    {
        if (methods.DistinctBy(method => method.Name).Count() < methods.Length)
            throw new ArgumentException("Two methods have one name.", nameof(methods));

        All = methods;
        Columns = [.. methods.SelectMany(method => method.Columns)];
        Risk = new RiskCatalogue(methods);
        _blankColumns = new NamedValues(Columns.Select(column => column.Name));
    }

    /// <summary>The one place where a method is registered. A new one goes last.</summary>
    public static MethodList BuiltIn { get; } = new(
        RingMethod.Definition,
        CuffMethod.Definition,
        NippgMethod.Definition,
        MedianHybridMethod.Definition,
        FeedbackMethod.Definition);

    public IReadOnlyList<MethodDefinition> All { get; }

    public IReadOnlyList<Column> Columns { get; }

    public RiskCatalogue Risk { get; }

    public MethodDefinition this[string name] => All.First(method => method.Name == name);

    /// <summary>These and one more, which takes the place of any that has its name.</summary>
    public MethodList With(MethodDefinition added)
    {
        bool isNew = All.All(method => method.Name != added.Name);
        return isNew ? new([.. All, added]) : new([.. All.Select(method => method.Name == added.Name ? added : method)]);
    }

    public MethodList Without(Func<MethodDefinition, bool> isLeftOut) =>
        new([.. All.Where(method => !isLeftOut(method))]);

    /// <summary>Every method's columns, all unknown.</summary>
    public NamedValues NewColumns() => _blankColumns.Copy();

    public override string ToString() => string.Join(' ', Columns.Select(column => column.Name));
}

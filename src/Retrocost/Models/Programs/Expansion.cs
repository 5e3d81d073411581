using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Programs;

/// <summary>
/// Replaces accounting columns in the objective by the equations that define them. Such a column stays in the model
/// with a frozen cost of 0, so that its bounds and the other rows that use it hold as before.
/// </summary>
internal sealed class Expansion
{
    private readonly ProgramModel model;
    private readonly IReadOnlyList<Wildcard> names;
    private readonly PeriodCache<Spread> spreads;

    /// <exception cref="InputException">A name is no column's, or no equation defines such a column.</exception>
    public Expansion(ProgramModel model, IEnumerable<string> names)
    {
        this.model = model;
        this.names = [.. names.Select(name => new Wildcard(name))];
        RequireMatches();
        spreads = new(model.Timeline, SpreadCosts);
        _ = spreads[model.Timeline.Sample - 1];
    }

    public IReadOnlyList<Definition> DefinitionsAt(int period) => spreads[period].Definitions;

    /// <summary>The model with the costs moved into the equations. Its plan gets the values that it left out.</summary>
    public ProgramModel Apply()
    {
        var constant = Enumerable
            .Range(0, model.Timeline.Sample)
            .Sum(period => Math.Pow(model.Discount, period) * spreads[period].Constant);
        var plan = new PeriodCache<PlanPeriod>(model.Timeline, CompletePlan);
        return model.WithPeriods(Expanded) with
        {
            Constant = model.Constant + constant,
            PlanAt = model.PlanAt is null ? null : period => plan[period],
        };
    }

    private bool IsNamed(Wildcard name, int period, int column) =>
        name.Matches(model.ColumnName(period, column)) || name.Text == model.TitleOf(period, column);

    private bool IsExpanded(int period, int column) => names.Any(name => IsNamed(name, period, column));

    private void RequireMatches()
    {
        var columns = model.Places(model.Timeline.Sample);
        foreach (var name in names)
        {
            if (columns.Exists(place => IsNamed(name, place.Period, place.Column)))
                continue;

            var hint = Words.DidYouMean(
                name.Text,
                columns.Select(place => model.ColumnName(place.Period, place.Column))
            );
            throw new InputException(
                model.File,
                0,
                $"expand names {Words.Quote(name.Text)}, which is no column.{hint}"
            );
        }
    }

    /// <summary>Takes from the objective the multiple of each equation that cancels its column's cost.</summary>
    private Spread SpreadCosts(int period)
    {
        var data = model.PeriodAt(period);
        var columns = Enumerable.Range(0, data.Costs.Count).Where(column => IsExpanded(period, column));
        var costs = Array.ConvertAll(data.Costs.Cost, cost => new RoundedSum().Plus(1, cost));
        var spread = new Spread(Definitions.Of(model, period, columns), costs);
        foreach (var definition in spread.Definitions)
        {
            var row = data.Rows[definition.Row];
            var multiple = costs[definition.Column].Value / definition.Coefficient;
            spread.Constant += multiple * row.Lower;
            foreach (var term in row.Terms.Where(term => term.Lag <= period))
            {
                var column = model.ColumnOf(period, row, term);
                if (term.Lag == 0)
                    costs[column] = costs[column].Plus(-multiple, term.Coefficient);
                else if (IsExpanded(period - term.Lag, column))
                    throw new InputException(model.File, 0, RunsOn(period, definition.Column));
                else
                    spread.Earlier.Add(term with { Coefficient = -multiple * term.Coefficient });
            }
        }

        return spread;
    }

    private string RunsOn(int period, int column) =>
        $"expand cannot replace {Words.Quote(model.ColumnName(period, column))}: its equation carries an expanded "
        + "column over from an earlier period, so it has no end. Name only columns that sum up their own period.";

    private ProgramPeriod Expanded(int period)
    {
        var data = model.PeriodAt(period);
        RoundedSum[] costs = [.. spreads[period].Costs];
        for (var ahead = 1; ahead <= model.Reach; ahead++)
        {
            foreach (var term in spreads[period + ahead].Earlier.Where(term => term.Lag == ahead))
            {
                var column = data.ColumnOf(term.Family);
                costs[column] = costs[column].Plus(Math.Pow(model.Discount, ahead), term.Coefficient);
            }
        }

        var expanded = DefinitionsAt(period).Select(definition => definition.Column).ToHashSet();
        var sheet = new CostSheet(Arrays.Of(costs.Length, j => expanded.Contains(j) ? 0 : costs[j].Value))
        {
            Weight = data.Costs.Weight,
            Lower = Arrays.Of(costs.Length, j => expanded.Contains(j) ? 0 : data.Costs.LowerOf(j)),
            Upper = Arrays.Of(costs.Length, j => expanded.Contains(j) ? 0 : data.Costs.UpperOf(j)),
            File = data.Costs.File,
            Lines = data.Costs.Lines,
        };
        return data with { Costs = sheet, Expanded = expanded };
    }

    /// <summary>An expanded column that the plan leaves at 0 takes the value that its equation gives it.</summary>
    private PlanPeriod CompletePlan(int period)
    {
        var given = model.PlanAt!(period);
        var plan = given with { Value = [.. given.Value], Error = (double[]?)given.Error?.Clone() };
        plan = plan with { Rounding = (double[]?)given.Rounding?.Clone() };
        var completed = model with { PlanAt = other => other == period ? plan : model.PlanAt(other) };
        foreach (var (column, i, coefficient) in DefinitionsAt(period).Reverse())
        {
            if (plan.Value[column] != 0)
                continue;

            var row = model.PeriodAt(period).Rows[i];
            var others = PlanPattern.Activity(completed, period, row);
            plan.Value[column] = ((row.Lower - others.Value) / coefficient) + 0.0;
            plan.Error?[column] = others.Error / Math.Abs(coefficient);
            plan.Rounding?[column] = plan.Error![column];
        }

        return plan;
    }

    /// <summary>A period's costs with its own accounting columns replaced, and what that adds elsewhere.</summary>
    private sealed record Spread(List<Definition> Definitions, RoundedSum[] Costs)
    {
        /// <summary>What is added to the costs of earlier periods' columns, in this period's money.</summary>
        public List<RowTerm> Earlier { get; } = [];

        public double Constant { get; set; }
    }
}

using Retrocost.Form;

namespace Retrocost.Models.Programs;

/// <summary>Names a linear program's columns and rows as its file does.</summary>
internal sealed class ProgramWording(ProgramProblem problem) : Wording(problem)
{
    public override Nouns Nouns => new(problem.Maximise ? "profit" : "cost", "plan");

    public override ColumnLabel DecisionAt(int period, int column)
    {
        var key = problem.DecisionKey(period, column);
        var title = problem.Ties?.All[(int)key].Starred ?? problem.Model.TitleOf(period, column);
        return new(problem.Model.ColumnName(period, column), null, key, title);
    }

    public override string RowName(int period, int row) => problem.Model.NameAt(problem.PricedRow(period, row), period);

    public override string Temptation(int period, int column)
    {
        var model = problem.Model;
        var title = model.Cases is null ? model.TitleOf(period, column) : model.ColumnName(period, column);
        return problem.StructureAt(period).Positions[column] switch
        {
            Position.AtLower => $"more {title} would pay",
            Position.AtUpper => $"less {title} would pay",
            _ => $"{title}, which is between its bounds, would not break even",
        };
    }
}

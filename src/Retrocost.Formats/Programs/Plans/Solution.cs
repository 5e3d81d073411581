using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>A number that a plan's file gives for a column or a row.</summary>
/// <param name="Name">The name, as this file spells it.</param>
/// <param name="Number">The number, as it is printed.</param>
/// <param name="Line">Its line.</param>
/// <param name="Index">Its place in the model, where that is known. GLPK's plain format gives nothing else.</param>
internal sealed record PlanEntry(string Name, PrintedNumber Number, int Line, int? Index = null)
{
    /// <summary>Its case, where the plan has several.</summary>
    public int Case { get; init; }

    /// <summary>How far off the number may be if it is rounded to so many significant digits.</summary>
    public double HalfOfDigit(int digits) =>
        Number.Value == 0 ? 0 : 0.5 * Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(Number.Value))) + 1 - digits);
}

/// <summary>By how much a solver lets a row or a bound be missed, unless it is told otherwise.</summary>
/// <param name="Absolute">In the model's own units.</param>
/// <param name="Relative">As a share of the size of the terms. Every solver scales the model, and so has some.</param>
internal sealed record Feasibility(double Absolute, double Relative)
{
    /// <summary>GLPK, CBC and HiGHS.</summary>
    public static Feasibility Fine { get; } = new(1e-7, 1e-7);

    /// <summary>Gurobi and CPLEX.</summary>
    public static Feasibility Coarse { get; } = new(1e-6, 1e-7);

    public static Feasibility Scip { get; } = new(1e-6, 1e-6);
}

/// <summary>What a solver's file says.</summary>
/// <param name="digits">The significant digits that the solver prints, at least.</param>
/// <param name="feasibility">Its tolerance.</param>
internal sealed class Solution(int digits, Feasibility feasibility)
{
    public Feasibility Feasibility => feasibility;

    public List<PlanEntry> Values { get; set; } = [];

    /// <summary>The columns' reduced costs and the rows' prices, where the file has them.</summary>
    public List<PlanEntry> ReducedCosts { get; set; } = [];

    public List<PlanEntry> Prices { get; set; } = [];

    /// <summary>Whether the solver maximised, where it says so, as GLPK does.</summary>
    public bool? Maximises { get; init; }

    /// <summary>
    /// Whether a continuous column that the file leaves out is unknown, as in a MIP start, and not 0.
    /// </summary>
    public bool OmitsContinuous { get; set; }

    /// <summary>The same for an integer column.</summary>
    public bool OmitsIntegers { get; set; }

    /// <summary>How far printing may have moved each of the values.</summary>
    public List<double> Rounding()
    {
        // Trailing zeros are not printed, so the longest number shows the precision.
        var printed = Values.Select(entry => entry.Number.Digits).Append(digits).Max();
        return Values.ConvertAll(entry => entry.HalfOfDigit(printed));
    }
}

namespace Retrocost;

/// <summary>One changed cost or reward.</summary>
public sealed record CostChange
{
    internal CostChange(string name, string title) => (Name, Title) = (name, title);

    /// <summary>The period's label, or null in a finite program.</summary>
    public string? Period { get; internal init; }

    /// <summary>The state, or the column's name with its period.</summary>
    public string Name { get; }

    /// <summary>The action, for a decision process.</summary>
    public string? Action { get; internal init; }

    /// <summary>The old value, in the money of its own period.</summary>
    public double Old { get; internal init; }

    /// <summary>The new value.</summary>
    public double New { get; internal init; }

    /// <summary>The new value less the old one.</summary>
    public double Change => New - Old;

    /// <summary>
    /// Its share of the distance, with all its repeats. Null where the distance is measured on parameters.
    /// </summary>
    public double? Share { get; internal init; }

    /// <summary>Whether it comes back in every cycle, for ever.</summary>
    public bool Repeats { get; internal init; }

    /// <summary>The decisions that force it: what would pay without it.</summary>
    public string Why { get; internal init; } = "";

    /// <summary>The name without its period.</summary>
    internal string Title { get; }

    /// <summary>The period, counted from 0, and the column within it.</summary>
    internal (int Period, int Column) Place { get; init; }

    /// <summary>The same number in every period for the same decision.</summary>
    internal long Family { get; init; }
}

/// <summary>A limit that must give way before any costs can work.</summary>
public sealed record LimitEasing
{
    internal LimitEasing(string name) => Name = name;

    /// <summary>The period's label; null in a finite program, and for a parameter or a tied change.</summary>
    public string? Period { get; internal init; }

    /// <summary>The state, the column or the parameter.</summary>
    public string Name { get; }

    /// <summary>The action, for a decision process.</summary>
    public string? Action { get; internal init; }

    /// <summary>
    /// How far the number may go now. For a tied change, this and <see cref="Needed"/> are sizes of that change.
    /// </summary>
    public double Limit { get; internal init; }

    /// <summary>How far it must be allowed to go.</summary>
    public double Needed { get; internal init; }

    /// <summary>Whether it comes back in every cycle, for ever.</summary>
    public bool Repeats { get; internal init; }

    /// <summary>The decisions that cannot be made optimal without it.</summary>
    public string Why { get; internal init; } = "";

    internal string Title { get; init; } = "";

    /// <summary>The period, counted from 0, or −1 for a parameter or a tied change.</summary>
    internal int PeriodIndex { get; init; }
}

/// <summary>
/// What is lost at one decision, column or row. Each amount is a present value with all its repeats, so the parts add
/// up to the whole loss.
/// </summary>
public sealed record LossPart
{
    internal LossPart(string name) => Name = name;

    /// <summary>The period's label, or null in a finite program.</summary>
    public string? Period { get; internal init; }

    /// <summary>Among several observed plans, the case.</summary>
    public string? Case { get; internal init; }

    /// <summary>The state, the column or the row.</summary>
    public string Name { get; }

    /// <summary>For a decision process, the action that the policy takes.</summary>
    public string? Action { get; internal init; }

    /// <summary>
    /// What would do better: another action, or "more" or "less" of a column or row. It is for the new costs, or for
    /// the old ones where nothing is lost any more.
    /// </summary>
    public string Better { get; internal init; } = "";

    /// <summary>What is lost here under the old costs.</summary>
    public double OldLoss { get; internal init; }

    /// <summary>What is still lost here under the new costs.</summary>
    public double Loss { get; internal init; }

    /// <summary>Whether it comes back in every cycle, for ever.</summary>
    public bool Repeats { get; internal init; }

    /// <summary>The period, counted from 0, and the column or row within it.</summary>
    internal (int Period, int Index) Place { get; init; }

    internal bool IsRow { get; init; }
}

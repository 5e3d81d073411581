using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>What a column of a table means, and the headers that say so.</summary>
/// <param name="name">Its own name, which wins over the other headers.</param>
/// <param name="synonyms">Other headers in bare form, with spaces between them.</param>
/// <param name="isNumber">Whether its cells are numbers rather than names.</param>
/// <param name="lastResorts">Headers that count only where none of the others is there, the likeliest first.</param>
internal sealed class Role(string name, string synonyms, bool isNumber = false, string lastResorts = "")
{
    private readonly string own = Spellings.Bare(name);
    private readonly string[] others = synonyms.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static Role Period { get; } =
        new(
            "period",
            "periods t time stage epoch step timestep timeperiod year month quarter age date week day yearmonth "
                + "yyyymm periode jahr monat",
            lastResorts: "cycle cycles modeltime markovcycle modelcycle yr years ageband agegroup agerange ages"
        );

    public static Role State { get; } =
        new(
            "state",
            "states idstatefrom statefrom fromstate from currentstate s stateid idstate zustand",
            lastResorts: "startstate sourcestate presentstate oldstate healthstate statename statenames state0 "
                + "statet source src origin current st s0 s1 state1 i var1"
        );

    public static Role Action { get; } =
        new(
            "action",
            "actions idaction actionid decision choice control a act policy aktion",
            lastResorts: "actionname bestaction optimalaction strategy strategynames treatment intervention "
                + "alternative option actiont at u pi sigma var3 var2"
        );

    public static Role Next { get; } =
        new(
            "next_state",
            "idstateto stateto tostate to next statenext newstate successor destination sprime snext nexts "
                + "folgezustand",
            lastResorts: "endstate targetstate stateprime statenew nextstateid statet1 sp ns snew st1 stp1 target "
                + "dest dst s2 s1 state2 state1 j var2"
        );

    public static Role Probability { get; } =
        new(
            "probability",
            "probabilities prob p pr proba chance transitionprobability transitionprob likelihood wahrscheinlichkeit",
            isNumber: true,
            lastResorts: "probs transprob ptrans tp pij"
        );

    public static Role Count { get; } =
        new("count", "counts n freq frequency nobs observations occurrences anzahl", isNumber: true);

    public static Role Cost { get; } = new("cost", "costs expense kosten", isNumber: true, lastResorts: "c");

    public static Role Reward { get; } =
        new("reward", "rewards profit payoff utility benefit revenue", isNumber: true, lastResorts: "r rew qaly qalys");

    public static Role Value { get; } =
        new("value", "values val level activity solution quantity amount wert", isNumber: true, lastResorts: "freq");

    public static Role Weight { get; } = new("weight", "weights w", isNumber: true);

    public static Role Lower { get; } = new("lower", "lowerbound lowerlimit lb lo min minimum", isNumber: true);

    public static Role Upper { get; } = new("upper", "upperbound upperlimit ub hi max maximum", isNumber: true);

    public static Role Outcome { get; } = new("idoutcome", "outcomeid");

    public static Role Parameter { get; } = new("parameter", "parameters param feature name");

    public static Role Amount { get; } = new("amount", "coefficient coef value quantity", isNumber: true);

    public static Role Column { get; } =
        new("name", "names column columnname col variable variablename var varname pattern");

    public static Role Rounding { get; } = new("rounding", "", isNumber: true);

    public string Name { get; } = name;

    public bool IsNumber { get; } = isNumber;

    public string[] LastResorts { get; } = lastResorts.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A header without its unit, as in "Cost (EUR)", in the form in which it is compared.</summary>
    public static string Bare(string header)
    {
        var unit = header.AsSpan().IndexOfAny('(', '[');
        var word = Spellings.Bare(unit > 0 ? header[..unit] : header);
        var isPrimed = header is [not ('\'' or '‘'), .., '\'' or '’' or '′'];
        return isPrimed ? word + "prime" : word;
    }

    /// <summary>Whether a bare header is the role's own name or a synonym.</summary>
    public bool Matches(string word) => IsOwnName(word) || others.Contains(word);

    public bool IsOwnName(string word) => word == own;

    /// <summary>The same role for a table in which one more header is a last resort.</summary>
    public Role Or(string word) => new(Name, synonyms, IsNumber, $"{lastResorts} {word}");
}

/// <summary>The columns of one kind of table.</summary>
/// <param name="Required">The columns that it must have.</param>
/// <param name="Optional">Those that it may have.</param>
internal sealed record TableShape(Role[] Required, Role[] Optional)
{
    /// <summary>Other sets of columns that will do, where no header has all the required ones.</summary>
    public Role[][] ShortForms { get; init; } = [];

    /// <summary>The role of a last column with no real header, as pandas writes a Series and R a vector.</summary>
    public Role? Series { get; init; }

    /// <summary>The columns that the table needs as a matrix, which has one for each next state or action.</summary>
    public Role[]? MatrixRequired { get; init; }

    /// <summary>Says whether a header names a state or an action, where they are known.</summary>
    public Func<string, bool>? IsMatrixKey { get; init; }

    /// <summary>Says whether a header names an action, and no state.</summary>
    public Func<string, bool>? IsMatrixColumn { get; init; }

    /// <summary>Says whether a row's name is one of the model's, which tells a total from a state so called.</summary>
    public Func<string, bool>? IsKnownName { get; init; }

    /// <summary>Says whether a header names a parameter, in a table that has a column for each.</summary>
    public Func<string, bool>? IsWideColumn { get; init; }

    /// <summary>Whether further columns are usual, as in a log, and so get no warning.</summary>
    public bool IgnoresOthers { get; init; }

    public Role[] All => [.. Required, .. Optional];
}

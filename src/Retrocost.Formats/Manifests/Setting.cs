using System.Text.Json;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Manifests;

internal enum SettingType
{
    Text,
    Number,
    Whole,
    Switch,
    File,
}

[Flags]
internal enum Kinds
{
    Process = 1,
    Finite = 2,
    Staged = 4,
    Programs = Finite | Staged,
    Infinite = Process | Staged,
    All = Process | Programs,
}

/// <summary>One key of a manifest. This list also makes the flags, and a test holds the JSON Schema to it.</summary>
internal sealed record Setting(string Key, SettingType Type, Kinds Kinds, string Meaning, params string[] Choices)
{
    public static Setting[] All { get; } =
    [
        new(
            "kind",
            SettingType.Text,
            Kinds.All,
            "The kind of model. By default, what the files show.",
            "mdp",
            "lp",
            "staged"
        ),
        new("description", SettingType.Text, Kinds.All, "A note for people; it changes nothing."),
        new(
            "discount",
            SettingType.Number,
            Kinds.Infinite,
            "The discount factor for one period, between 0 and 1. It may be 1 for a process that ends, and 0 with a "
                + "log."
        ),
        new("repeat", SettingType.Whole, Kinds.Infinite, "How many of the last periods go on for ever. Default 1."),
        new(
            "until",
            SettingType.Text,
            Kinds.Process,
            "The label of the last period. Only terminal values count after it."
        ),
        new(
            "distance",
            SettingType.Text,
            Kinds.All,
            "With payout, find the incentive that is cheapest to pay. Default sum.",
            "sum",
            "payout"
        ),
        new(
            "weightDecay",
            SettingType.Number,
            Kinds.Infinite,
            "The factor by which a change counts less with each period. Default: the discount."
        ),
        new(
            "costBound",
            SettingType.Number,
            Kinds.All,
            "No new cost is larger in size. Default: 10 times the largest; none for a finite program."
        ),
        new(
            "priceBound",
            SettingType.Number,
            Kinds.Staged,
            "The bound on each row's price. Default: costBound / (1 - discount)."
        ),
        new(
            "within",
            SettingType.Text,
            Kinds.All,
            "How much the policy or plan may lose to the best one: a number, a percentage such as 5%, or least."
        ),
        new("margin", SettingType.Number, Kinds.All, "By how much every alternative must lose. Default 0."),
        new(
            "allow",
            SettingType.Text,
            Kinds.All,
            "The way that your numbers may move. Default both; for a payout, the way that favours the one who decides.",
            "both",
            "increase",
            "decrease"
        ),
        new("maxRelativeChange", SettingType.Number, Kinds.All, "No number moves by more than this share of its size."),
        new(
            "tie",
            SettingType.Text,
            Kinds.All,
            "With time, one lasting change for each decision. More may follow, as in time,state. Default none."
        )
        {
            IsList = true,
        },
        new(
            "transitions",
            SettingType.File,
            Kinds.Process,
            "Table: [period], state, action, next_state, probability, [cost or reward], [done]."
        ),
        new(
            "costs",
            SettingType.File,
            Kinds.Process,
            "Table: [period], state, action, cost, [weight], [lower], [upper]."
        ),
        new(
            "rewards",
            SettingType.File,
            Kinds.Process,
            "Table: [period], state, action, reward, [weight], [lower], [upper]."
        ),
        new("policy", SettingType.File, Kinds.Process, "Table: [period], state, action, [probability]."),
        new(
            "start",
            SettingType.File,
            Kinds.Process,
            "Table: state, probability. The policy then matters only where it leads."
        ),
        new(
            "terminal",
            SettingType.File,
            Kinds.Process,
            "Table: state, cost or reward. What a state is worth as an end, or after until."
        ),
        new("parameters", SettingType.File, Kinds.All, "Table: parameter, value, [weight], [lower], [upper]."),
        new(
            "features",
            SettingType.File,
            Kinds.All,
            "Table: [period], [state], [action], [next_state], parameter, amount. "
                + "For a program: [case], name, parameter, amount or share."
        ),
        new(
            "log",
            SettingType.File,
            Kinds.Process,
            "Table: [unit], [period], state, action, [next_state], [count], [pweight], [chosen], [available]."
        ),
        new(
            "noise",
            SettingType.Text,
            Kinds.Process,
            "The scale of the noise on each cost, or fit to estimate it. Default 1 for fit, and none for forward."
        ),
        new(
            "errors",
            SettingType.Text,
            Kinds.Process,
            "How fit finds the standard errors. Default information, or robust with sampling weights.",
            "information",
            "outer",
            "robust",
            "cluster"
        ),
        new(
            "types",
            SettingType.Whole,
            Kinds.Process,
            "For fit, how many unseen types of decision maker there are. Default 1."
        ),
        new("varying", SettingType.Text, Kinds.Process, "The parameters that differ between types. Default all.")
        {
            IsList = true,
        },
        new("type", SettingType.Whole, Kinds.Process, "Which type of a fitted folder to take."),
        new(
            "typeValues",
            SettingType.File,
            Kinds.Process,
            "Table: type, parameter, value. Each type's values, as fit saves them."
        ),
        new(
            "vary",
            SettingType.Text,
            Kinds.Process,
            "With costs, solve changes single costs although there are parameters. Default parameters.",
            "parameters",
            "costs"
        ),
        new(
            "outcome",
            SettingType.Text,
            Kinds.Process,
            "Which idoutcome to take from a table that holds several models, or all to solve each and their mean."
        ),
        new(
            "periodName",
            SettingType.Text,
            Kinds.Process,
            "What the output calls a period, such as age. Default: the header of its column."
        ),
        new(
            "stateParts",
            SettingType.Text,
            Kinds.Process,
            "The names of the parts of a state whose name joins them with |, as in sex,smoker,sbp."
        )
        {
            IsList = true,
        },
        new(
            "axes",
            SettingType.Text,
            Kinds.Process,
            "The order of an array's axes, as in state,action,next_state or policy=state,period."
        )
        {
            IsList = true,
        },
        new("model", SettingType.File, Kinds.Programs, "An MPS or LP file, which may be gzipped."),
        new("plan", SettingType.File, Kinds.Programs, "Table: [case], name, value. Or a solver's solution file."),
        new(
            "cases",
            SettingType.File,
            Kinds.Finite,
            "Table: case, name, [rhs], [lower], [upper], [cost]. What differs from the model in each observed case."
        ),
        new(
            "widen",
            SettingType.Switch,
            Kinds.Programs,
            "Move each row or bound that the plan breaks to where the plan stands."
        ),
        new(
            "unlisted",
            SettingType.Text,
            Kinds.Programs,
            "With free, columns that the plan leaves out were not observed, and are completed. Default zero.",
            "zero",
            "free"
        ),
        new(
            "controls",
            SettingType.File,
            Kinds.Programs,
            "Table: name, [weight], [lower], [upper]. A * in a name matches anything."
        ),
        new(
            "expand",
            SettingType.Text,
            Kinds.Programs,
            "Accounting columns, such as z in min z, to replace by their equations. A * matches anything."
        )
        {
            IsList = true,
        },
        new("relax", SettingType.Switch, Kinds.Programs, "Take the linear relaxation of an integer model."),
        new("discounted", SettingType.Switch, Kinds.Staged, "The model's costs are discounted already."),
        new(
            "periodPattern",
            SettingType.Text,
            Kinds.Programs,
            "A regular expression whose first group is the period in a name."
        ),
        new(
            "encoding",
            SettingType.Text,
            Kinds.All,
            "The code page of files that are not Unicode, such as windows-1250."
        ),
        new(
            "decimal",
            SettingType.Text,
            Kinds.All,
            "The decimal mark, for tables in which 1,234 could mean either.",
            "point",
            "comma"
        ),
        new(
            "columns",
            SettingType.Text,
            Kinds.All,
            "What columns with unusual headers are, as in period=wave, state=wear+condition, ignore=site."
        )
        {
            IsList = true,
        },
    ];

    /// <summary>Whether it may be given several values, which are then kept one to a line.</summary>
    public bool IsList { get; init; }

    /// <summary>Whether it names a table, which a sheet of a workbook can be.</summary>
    public bool IsTable => Type == SettingType.File && Key != "model";

    /// <summary>The key as a flag, such as --weight-decay.</summary>
    public string Flag => "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(Key);

    /// <summary>The setting for a key in any letter case, with or without separators.</summary>
    public static Setting? Find(string key)
    {
        var bare = Spellings.Bare(key) switch
        {
            "discountfactor" => "discount",
            "title" or "comment" => "description",
            var other => other,
        };
        return Array.Find(All, setting => setting.Key.Equals(bare, StringComparison.OrdinalIgnoreCase));
    }
}

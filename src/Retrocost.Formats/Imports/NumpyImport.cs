using Retrocost.Common;
using Retrocost.Formats.Manifests;

namespace Retrocost.Formats.Imports;

/// <summary>Gives a problem the tables that its .npy and .npz files hold.</summary>
internal sealed class NumpyImport(Manifest manifest, Diagnostics diagnostics)
{
    private static readonly string[] DiscountNames = ["discount", "gamma", "beta", "discount_factor"];

    // For each table, the names that its array may have, the likeliest first.
    private static readonly Dictionary<string, string[]> ArrayNames = new()
    {
        ["transitions"] = ["P", "transitions", "transition", "T", "Q", "probabilities", "transition_matrix", "trans"],
        ["costs"] = ["C", "costs", "cost"],
        ["rewards"] = ["R", "rewards", "reward", "reward_matrix"],
        ["policy"] = ["policy", "pi", "sigma"],
        ["start"] = ["start", "initial", "p0", "mu0", "d0"],
        ["terminal"] = ["terminal", "h"],
    };

    private readonly Dictionary<string, NumberArray> arrays = [];

    public void Apply()
    {
        var files = ArrayNames
            .Keys.Where(key => manifest.NamesFile(key, NumpyFile.Is))
            .ToDictionary(key => key, key => new NumpyFile(manifest.File(key)!));
        foreach (var (key, file) in files)
            arrays[key] = file.Read(RequireNameIn(file, key));
        if (files.GetValueOrDefault("transitions") is { Names.Count: > 1 } model)
            AddOthers(model);

        var axes = new AxesChoice(manifest, arrays, diagnostics);
        var mask = arrays.GetValueOrDefault("terminal") is { IsBoolean: true } flags ? flags : null;
        var tables = new ArrayTables(axes.Moves, mask is null ? [] : Ends(mask, axes));
        foreach (var (key, array) in arrays.Where(table => table.Value != mask))
            manifest.SetTable(key, tables.Table(key, axes.Of(key, array)));
        if (mask?.NonZeros().Any() == true)
            manifest.SetTable("terminal", tables.Ends(mask.Name));
        else if (mask is not null)
            manifest.Remove("terminal");
    }

    /// <summary>A single number, such as a horizon T or a spread sigma, is no table whatever its name.</summary>
    private static string? NameIn(NumpyFile file, string key) =>
        file.Find(ArrayNames[key]).FirstOrDefault(name => file.Read(name).Shape.Length > 0);

    private static string RequireNameIn(NumpyFile file, string key)
    {
        if (NameIn(file, key) is { } name)
            return name;
        if (file.Names is [var only])
            return only;
        throw file.Error(
            $"no array is named for the {key}; found {file.Listing}. "
                + $"Name it {ArrayNames[key][0]}, as in numpy.savez(FILE, P=P, R=R)."
        );
    }

    /// <summary>True marks a state in which the process ends. It is no value of 1.</summary>
    private HashSet<int> Ends(NumberArray mask, AxesChoice axes)
    {
        if (axes.Moves is null)
        {
            throw mask.Error(
                "the array holds True and False, so it marks ends, but terminal gives what each state is worth. "
                    + "To make a state an end, remove its rows from the table of transitions."
            );
        }

        var ends = axes.Of("terminal", mask).NonZeros().Select(cell => cell.State).ToHashSet();
        if (ends.Count > 0)
        {
            diagnostics.Warn(
                "terminal-mask",
                mask.Name,
                0,
                $"the array holds True and False, so it is taken to mark the ends: "
                    + $"{Words.List(ends.Select(end => $"{end}"))}. "
                    + "They are worth 0, and their rows in the other arrays are left out. If it is meant as values, "
                    + "convert it with astype(float)."
            );
        }
        return ends;
    }

    /// <summary>The file of the transitions may hold the rest of the model. Any setting wins over it.</summary>
    private void AddOthers(NumpyFile file)
    {
        var found = ArrayNames.Keys.ToDictionary(key => key, key => NameIn(file, key));

        // Of R and c, the one that is spelt as the manual has it is the model's.
        if (found["costs"] is not null && found["rewards"] is not null && IsExact("costs") != IsExact("rewards"))
            found[IsExact("costs") ? "rewards" : "costs"] = null;

        var hasMoney = manifest.Has("costs") || manifest.Has("rewards");
        foreach (var (key, name) in found)
        {
            var isGiven = key is "costs" or "rewards" ? hasMoney : manifest.Has(key);
            if (name is not null && !isGiven)
                arrays[key] = file.Read(name);
        }

        var ignored = file.Names.Except([.. found.Values, .. TakeDiscount(file)]);
        foreach (var name in ignored)
        {
            var warning = $"the array {Words.Quote(name)} beside it is ignored.";
            diagnostics.Warn("array-ignored", arrays["transitions"].Name, 0, warning);
        }

        bool IsExact(string key) => ArrayNames[key].Contains(found[key]);
    }

    /// <summary>Returns the names that it has dealt with.</summary>
    private List<string> TakeDiscount(NumpyFile file)
    {
        var names = file.Find(DiscountNames).Where(name => file.Read(name).Shape is [] or [1]).ToList();
        if (names.Count == 0 || manifest.Has("discount"))
            return names;

        var number = file.Read(names[0]);
        var other = names.Find(name => file.Read(name)[0] != number[0]);
        if (other is not null && names[0] != "discount")
        {
            throw file.Error(
                $"{Words.Quote(names[0])} and {Words.Quote(other)} differ, and either could be the discount. "
                    + "Give --discount."
            );
        }

        manifest.Set("discount", number.Spell(number[0]), number.Name, 0);
        return names.FindAll(name => file.Read(name)[0] == number[0]);
    }
}

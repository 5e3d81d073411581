namespace Retrocost.Common;

/// <summary>Collects errors, so that one run reports many, and warnings.</summary>
/// <param name="parent">Receives the warnings of a step that keeps its errors apart.</param>
internal sealed class Diagnostics(Diagnostics? parent = null)
{
    public const int MostErrors = 20;

    private readonly List<InputError> errors = [];

    public List<Warning> Warnings { get; } = parent?.Warnings ?? [];

    public int ErrorCount => errors.Count;

    public void Error(string? file, int line, string message)
    {
        var error = new InputError(file, line, message);
        if (!errors.Contains(error))
        {
            errors.Add(error);
        }

        if (errors.Count >= MostErrors)
        {
            ThrowIfAny();
        }
    }

    public void Warn(string code, string? file, int line, string message) =>
        Warn(code, new InputError(file, line, message).ToString());

    public void Warn(string code, string message) => Warn(new Warning(code, message));

    public void Warn(Warning warning)
    {
        if (!Warnings.Contains(warning))
            Warnings.Add(warning);
    }

    /// <summary>Runs a step whose failure need not stop the steps beside it.</summary>
    public T? Attempt<T>(Func<T> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (InputException exception) when (errors.Count < MostErrors)
        {
            foreach (var error in exception.Errors)
            {
                Error(error.File, error.Line, error.Message);
            }

            return null;
        }
    }

    public void ThrowIfAny()
    {
        if (errors.Count > 0)
        {
            throw new InputException([.. errors]);
        }
    }
}

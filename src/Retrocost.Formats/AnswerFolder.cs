using Retrocost.Formats.Checking;

namespace Retrocost.Formats;

/// <summary>Saves an answer as a folder that is whole on its own, and checks such a folder.</summary>
public static class AnswerFolder
{
    /// <summary>
    /// Writes the result, the changes, the problem with its new costs, the input, the certificate and the report.
    /// The folder appears complete or not at all. An earlier answer there is replaced, if it is untouched.
    /// </summary>
    /// <exception cref="InputException">
    /// The folder holds other files or cannot be written, or files cannot hold the model.
    /// </exception>
    public static void Write(Answer answer, string folder) => new AnswerView(answer).Save(folder);

    /// <summary>
    /// Checks a saved answer against its proof, and returns what fails: nothing, if it is sound.
    /// </summary>
    /// <exception cref="InputException">The folder is not an answer.</exception>
    public static IReadOnlyList<string> Verify(string folder) => Examine(folder).Faults;

    /// <summary>Checks a saved answer as <see cref="Verify"/> does, and also says what could not be checked.</summary>
    /// <exception cref="InputException">The folder is not an answer.</exception>
    public static Verdict Examine(string folder) => new SavedAnswer(folder).Examine();
}

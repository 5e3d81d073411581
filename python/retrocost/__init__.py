"""The smallest change to the costs that makes a policy or plan optimal for ever, with a proof.

Describe a `Problem`, and call its `solve`, `fit` or `forward`. Settings, flags and the fields of results have the
names that the `retrocost` command gives them, in snake case.
"""

from ._many import solve_many
from ._messages import EngineError, InputError, RetrocostWarning
from ._problem import Problem, export, fit, forward, solve
from ._results import Answer, Fit, Forward, Result, Verdict, load, verify

__all__ = [
    "Answer",
    "EngineError",
    "Fit",
    "Forward",
    "InputError",
    "Problem",
    "Result",
    "RetrocostWarning",
    "Verdict",
    "export",
    "fit",
    "forward",
    "load",
    "solve",
    "solve_many",
    "verify",
]

# Tracebacks and pickles then name the package, and none of its private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__

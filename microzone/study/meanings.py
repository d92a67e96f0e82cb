"""What each key of the schema means: the docstring under it.

They are read from the source only when the manual or a message needs one, which keeps the start fast."""

import ast
import inspect
from functools import cache
from itertools import pairwise

from pydantic import BaseModel


def owner_of(model: type[BaseModel], key: str) -> type:
    """The table, or the base of it, that declares the key."""
    return next(base for base in model.__mro__ if key in inspect.get_annotations(base))


def meaning_of(model: type[BaseModel], key: str) -> str:
    """On one line.

    >>> from microzone.study.site import GridSettings
    >>> meaning_of(GridSettings, "cell_size_m")
    "The length of a cell's side."
    """
    return " ".join(_docstrings(owner_of(model, key)).get(key, "").split())


@cache
def _docstrings(table: type) -> dict[str, str]:
    (definition,) = ast.parse(inspect.getsource(table)).body
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for statements in pairwise(definition.body):
        match statements:
            case ast.AnnAssign(target=ast.Name(id=key)), ast.Expr(value=ast.Constant(value=str(text))):
                found[key] = text
    return found

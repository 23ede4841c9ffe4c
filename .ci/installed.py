"""Usage: python .ci/installed.py compiled|interpreted

Checks that the installed Yardwright is built as expected, and has every docstring that its public names were given.
"""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import yardwright


def written(thing):
    """The definition of a class or a function in its module's source, if it has one."""
    file = Path(sys.modules[thing.__module__].__file__)
    tree = ast.parse(file.with_name(file.name.partition(".")[0] + ".py").read_bytes())
    return next((node for node in tree.body if getattr(node, "name", "") == thing.__name__), None)


def docstrings(thing):
    """Each docstring in the source of a public name and its members, with the object that should have it."""
    for owner in getattr(thing, "__mro__", [thing]):
        if getattr(owner, "__module__", "").startswith("yardwright.") and (node := written(owner)):
            yield owner.__name__, ast.get_docstring(node), owner
            for member in node.body if inspect.isclass(owner) else ():
                # A question that was added after the first release is no attribute of its class.
                if isinstance(member, ast.FunctionDef) and member.name[0] != "_" and hasattr(owner, member.name):
                    yield f"{owner.__name__}.{member.name}", ast.get_docstring(member), getattr(owner, member.name)


(search,) = sys.argv[1:]
engine = "durable-rules" if search == "compiled" and sys.platform != "win32" else "built-in joins"
version = subprocess.check_output([sys.executable, "-m", "yardwright", "--version"], text=True)
assert version.splitlines()[1:] == [f"search: {search}", f"policies: {engine}"], version

public = [getattr(yardwright, name) for name in yardwright.__all__]
defined = [thing for thing in public if inspect.isclass(thing) or inspect.isroutine(thing)]
wanted = {name: (text, owner) for thing in defined for name, text, owner in docstrings(thing) if text}
lost = [name for name, (text, owner) in wanted.items() if inspect.cleandoc(owner.__doc__ or "") != text]
assert "Step.is_hook" in wanted and not lost, f"these have lost their docstrings: {lost}"

assert any("corrosive" in wagon.tags for wagon in yardwright.load("petrochemical").wagons), "no policy was applied"
print(f"ok: {search}, with {engine} and {len(wanted)} docstrings")

"""Modules that mypyc has compiled."""

import ast
import sys
from pathlib import Path
from types import GetSetDescriptorType


def restore_docstrings(compiled: type) -> None:
    """mypyc drops docstrings. Give a class its own and its properties' back, from the source that lies beside it."""
    file = Path(str(sys.modules[compiled.__module__].__file__))
    source = file.with_name(file.name.partition(".")[0] + ".py")
    if source == file or not source.is_file():
        return
    classes = {node.name: node for node in ast.parse(source.read_bytes()).body if isinstance(node, ast.ClassDef)}
    written = classes[compiled.__name__]
    compiled.__doc__ = ast.get_docstring(written)
    for node in written.body:
        if isinstance(node, ast.FunctionDef) and (text := ast.get_docstring(node)):
            member = vars(compiled)[node.name]
            if isinstance(member, GetSetDescriptorType):
                setattr(compiled, node.name, property(member.__get__, member.__set__, doc=text))

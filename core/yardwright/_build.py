"""Builds a wheel, with the search's hot modules and the policies' engine compiled if this machine can compile them.

Whatever cannot be compiled is left out whole, and runs as Python. An editable install compiles nothing.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

from setuptools import Distribution, Extension
from setuptools.command.bdist_wheel import bdist_wheel

HOT = {
    "core/yardwright/host": "asking",
    "core/yardwright/yard": (
        "blocks costing detours ground judging layout network reserving resources routes rulebook services shunting "
        "state step surveyed_routes timing"
    ),
    "core/yardwright/search": (
        "allotments annealing beam bound compaction edits evaluator following plain proof shift_bound steps ways"
    ),
    "plugins/yardwright_plugins/estimates": "[!_]*",
}
# Fused multiply-adds round differently, and compiling must not change a plan. Nobody reads warnings about this code.
FLAGS = [] if sys.platform == "win32" else ["-ffp-contract=off", "-w"]
MOST_JOBS = 8
# The search's commonest calls get a list's item and a float's value. Here their usual case is made inline.
PRELUDE = """
#include "__native__hot.h"
#ifndef Py_GIL_DISABLED
static inline __attribute__((always_inline)) PyObject *quick_item(PyObject *list, CPyTagged index) {
    if (likely(!(index & 1) && (size_t)index >> 1 < (size_t)((PyVarObject *)list)->ob_size)) {
        PyObject *item = ((PyListObject *)list)->ob_item[index >> 1];
        Py_INCREF(item);
        return item;
    }
    return CPyList_GetItem(list, index);
}
#define CPyList_GetItem quick_item
#define CPyList_GetItemShort quick_item
#define PyFloat_AsDouble(x) (likely(PyFloat_CheckExact(x)) ? ((PyFloatObject *)(x))->ob_fval : (PyFloat_AsDouble)(x))
#endif
"""


class Wheel(bdist_wheel):
    def run(self) -> None:
        # All is built in a fresh folder. The usual `build/` keeps files from one build, and puts them in the next.
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            lib = Path(scratch, "lib")
            if _attempt("anything", _probe, scratch, Path(scratch, "probe")):
                # mypyc uses one core to write its C, so the other job is done meanwhile.
                with ThreadPoolExecutor() as pool:
                    if sys.platform != "win32":
                        pool.submit(_attempt, "durable-rules", self._policy_engine, scratch, lib)
                    _attempt("the search", _hot_modules, scratch, lib)
            compiled = lib.exists()
            distribution: Any = self.distribution
            distribution.has_ext_modules = lambda: compiled
            self.root_is_pure, self.bdist_dir = not compiled, str(Path(scratch, "wheel"))
            build: Any = self.reinitialize_command("build", reinit_subcommands=True)
            build.build_base, build.build_lib = scratch, str(lib)
            super().run()

    def _policy_engine(self, work: Path, lib: Path) -> None:
        """Put durable-rules' one extension, and its licence, where `yardwright_plugins.durable` looks.

        It is published as source alone. Were it a dependency, its failure to compile would stop the whole install,
        and only the user could give it the flag that Python 3.13 needs.
        """
        wanted = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]["durable"]
        # The engine calls a function that Python 3.13 removed, and its setup.py ignores CFLAGS.
        flags = os.environ.get("CPPFLAGS", "") + " -DPyEval_CallObject=PyObject_CallObject"
        pip = [sys.executable, "-m", "pip", "install", "--target", str(work), *wanted]
        pip += ["--no-deps", "--no-build-isolation", "--no-cache-dir", "--no-input", "--no-user", "--retries", "1"]
        subprocess.run(pip, env=os.environ | {"CPPFLAGS": flags}, check=True)
        home = lib / "yardwright_plugins"
        home.mkdir(parents=True)
        shutil.copy(work / f"durable_rules_engine{EXTENSION_SUFFIXES[0]}", home)
        shutil.copy(next(work.glob("*.dist-info/**/LICENSE")), home / "durable_rules_engine.LICENSE")


def _attempt(what: str, make: Callable[[Path, Path], None], scratch: str, lib: Path) -> bool:
    """Add to `lib` all that `make` makes, or none of it."""
    work = Path(mkdtemp(dir=scratch))
    try:
        make(work / "work", work / "lib")
    except (Exception, SystemExit) as error:
        print(f"warning: could not compile {what}, so Python will do its work: {error}", file=sys.stderr)
        return False
    shutil.copytree(work / "lib", lib, dirs_exist_ok=True)
    return True


def _probe(work: Path, lib: Path) -> None:
    """It fails at once where there is no compiler, or Python's headers are missing."""
    work.mkdir()
    (work / "probe.c").write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
    _compile([Extension("probe", [str(work / "probe.c")])], work, lib)


def _hot_modules(work: Path, lib: Path) -> None:
    from mypyc.build import mypycify

    sources = [
        file.as_posix()
        for folder, names in HOT.items()
        for name in names.split()
        for file in sorted(Path(folder).glob(f"{name}.py"))
    ]
    # Where the wheel is built, the libraries that the modules use are not installed.
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    # The code mostly calls into Python, so level 2 runs no faster, and takes half as long again to compile.
    extensions: Any = mypycify(
        [*flags, *sources],
        opt_level="1",
        debug_level="0",
        multi_file=True,
        group_name="yardwright._hot",
        target_dir=str(work),
    )
    for extension in extensions:
        # A user's compiler or flags may warn of anything, and that must not stop an install.
        extension.extra_compile_args = [flag for flag in extension.extra_compile_args if flag != "-Werror"] + FLAGS
    if sys.platform != "win32":
        _compile_side_by_side(extensions[0], work)
    _compile(extensions, work, lib)


def _compile_side_by_side(library: Extension, work: Path) -> None:
    """Compile the library's sources on every core, and leave it only to be linked. setuptools takes them in turn."""
    from distutils.ccompiler import new_compiler  # setuptools provides it.
    from distutils.sysconfig import customize_compiler, get_python_inc

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # Each file reads the same long headers, so modules are joined into one file for each core.
    modules = sorted([Path(s) for s in library.sources if Path(s).name.startswith("__native")], key=os.path.getsize)
    shares: list[list[Path]] = [[] for _ in range(min(cores, MOST_JOBS))]
    for module in modules[::-1]:
        min(shares, key=lambda share: sum(map(os.path.getsize, share))).append(module)
    joined = [work / f"share{number}.c" for number in range(len(shares))]
    for file, share in zip(joined, shares, strict=True):
        file.write_text(PRELUDE + "".join(f'#include "{module.resolve().as_posix()}"\n' for module in share), "utf-8")
    compiler = new_compiler()
    customize_compiler(compiler)
    folders = [*library.include_dirs, str(work / "yardwright"), get_python_inc(), get_python_inc(plat_specific=True)]

    def make(source: object) -> list[str]:
        return compiler.compile([str(source)], str(work), None, folders, extra_postargs=library.extra_compile_args)

    others = [source for source in library.sources if Path(source) not in modules]
    with ThreadPoolExecutor(len(shares)) as pool:
        library.extra_objects = [made for objects in pool.map(make, [*joined, *others]) for made in objects]
    library.sources = []


def _compile(extensions: list[Extension], work: Path, lib: Path) -> None:
    command: Any = Distribution({"ext_modules": extensions}).get_command_obj("build_ext")
    command.build_temp, command.build_lib = str(work), str(lib)
    command.parallel = sys.platform != "win32"
    command.ensure_finalized()
    command.run()

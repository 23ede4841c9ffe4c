"""Compiles the search's hot modules with mypyc when a wheel is built. An editable install stays interpreted."""

import sys
from pathlib import Path
from typing import Any

from setuptools.command.bdist_wheel import bdist_wheel

HOT = {
    "core/yardwright/host": "asking",
    "core/yardwright/yard": "blocks detours holding layout moves resources routes rulebook services state step timing",
    "core/yardwright/search": "allotments beam bound evaluator hook_count proof",
    "plugins/yardwright_plugins/estimates": "[!_]*",
}


class Wheel(bdist_wheel):
    def finalize_options(self) -> None:
        if "editable_wheel" not in self.distribution.commands and "dist_info" not in self.distribution.commands:
            from mypyc.build import mypycify

            sources = [
                file.as_posix()
                for folder, names in HOT.items()
                for name in names.split()
                for file in sorted(Path(folder).glob(f"{name}.py"))
            ]
            # Where the wheel is built, the libraries that the modules use are not installed.
            flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
            extensions: Any = mypycify([*flags, *sources], opt_level="2", debug_level="0", group_name="yardwright._hot")
            for extension in extensions:
                # A user's compiler or flags may warn of anything, and that must not stop an install.
                extension.extra_compile_args = [flag for flag in extension.extra_compile_args if flag != "-Werror"]
                # Fused multiply-adds round differently, and a plan must be the same on every machine.
                extension.extra_compile_args += [] if sys.platform == "win32" else ["-ffp-contract=off"]
            self.distribution.ext_modules = extensions
        super().finalize_options()

# Written by exbuild from the component's zpkg files.
"""Build and install this distribution with setuptools."""
import os
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

DISTRIBUTION: dict[str, Any] = {}


class CopyListedFiles(build_py):
    """Takes the files by name, where package_data would read each name as a pattern."""

    def run(self) -> None:
        for path in DISTRIBUTION["files"]:
            target = os.path.join(self.build_lib, path)
            self.mkpath(os.path.dirname(target))
            self.copy_file(path, target)

    def get_outputs(self, include_bytecode: bool = True) -> list[str]:
        return [os.path.join(self.build_lib, path) for path in DISTRIBUTION["files"]]


def is_includable(path: str) -> bool:
    return not set(path) & set('"\r\n')


class BuildAnySuffix(build_ext):
    """Compiles a source with an unusual suffix in the extension's language, through a file that includes it."""

    def build_extension(self, ext: Extension) -> None:
        for number, source in enumerate(ext.sources):
            unusual = os.path.splitext(source)[1] not in self.compiler.src_extensions
            if unusual and ext.language and is_includable(source):
                suffix = "cpp" if ext.language == "c++" else "c"
                ext.sources[number] = os.path.join(self.build_temp, f"{ext.name}-{number}.{suffix}")
                self.mkpath(self.build_temp)
                with open(ext.sources[number], "w", encoding="utf-8") as wrapper:
                    wrapper.write(f'#include "{os.path.abspath(source)}"\n')
        super().build_extension(ext)


def extension(spec: dict[str, Any]) -> Extension:
    flags = ["-D" + macro for macro in spec["define"]] + ["-U" + name for name in spec["undefine"]]
    return Extension(
        spec["name"],
        spec["source"],
        include_dirs=spec["include"],
        depends=spec["depends-on"],
        language=spec["language"] or None,
        extra_compile_args=flags,
    )


def documentation() -> list[tuple[str, list[str]]]:
    root = os.path.join("share", "doc", DISTRIBUTION["metadata"]["name"])
    return [(os.path.join(root, os.path.dirname(name)), [path]) for name, path in DISTRIBUTION["documentation"].items()]


os.chdir(os.path.dirname(os.path.abspath(__file__)))
setup(
    packages=DISTRIBUTION["packages"],
    ext_modules=[extension(spec) for spec in DISTRIBUTION["extensions"]],
    scripts=list(DISTRIBUTION["scripts"].values()),
    headers=list(DISTRIBUTION["headers"].values()),
    data_files=documentation(),
    cmdclass={"build_py": CopyListedFiles, "build_ext": BuildAnySuffix},
    zip_safe=False,
    **DISTRIBUTION["metadata"],
)

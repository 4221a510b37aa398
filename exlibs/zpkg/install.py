# Written by exbuild from the component's zpkg files.
"""Compile and install this distribution, with the standard library alone. Run it in the distribution's root."""
import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

DISTRIBUTION: dict[str, Any] = {}

# No Python package can have this name.
BUILD = Path("build.tmp")
CXX_SUFFIXES = (".cc", ".cpp", ".cxx", ".c++", ".C")
PYTHON_SHEBANG = re.compile(rb"#![ \t]*(?:\S*/env[ \t]+)?(?:\S*/)?python[0-9.]*(?P<flags>[ \t][^\r\n]*)?\r?\n")


def words(variable: str, default: str = "") -> list[str]:
    return shlex.split(os.environ.get(variable) or default)


def run(command: list[str]) -> None:
    print(shlex.join(command), flush=True)
    subprocess.run(command, check=True)


def module_path(extension: dict[str, Any]) -> Path:
    return Path(extension["name"].replace(".", "/") + sysconfig.get_config_var("EXT_SUFFIX"))


def compiler(cxx: bool) -> list[str]:
    if cxx:
        return words("CXX", "c++") + words("CXXFLAGS", "-O2")
    return words("CC", "cc") + words("CFLAGS", "-O2")


def is_cxx(extension: dict[str, Any], source: str) -> bool:
    """A known suffix decides; the extension's language covers the unusual ones."""
    if source.endswith(".c"):
        return False
    return source.endswith(CXX_SUFFIXES) or extension["language"] == "c++"


def compile_source(extension: dict[str, Any], source: str, output: Path) -> None:
    cxx = is_cxx(extension, source)
    command = compiler(cxx) + words("CPPFLAGS") + ["-fPIC", "-fwrapv"]
    command += ["-I./" + folder for folder in extension["include"]] + ["-I" + sysconfig.get_path("include")]
    command += ["-D" + macro for macro in extension["define"]] + ["-U" + name for name in extension["undefine"]]
    if extension["language"] and not source.endswith((".c", ".s", ".S")):
        command += ["-x", "c++" if cxx else "c"]
    run(command + ["-c", "./" + source, "-o", str(output)])


def build_extension(extension: dict[str, Any]) -> None:
    module = BUILD / "lib" / module_path(extension)
    inputs = extension["source"] + extension["depends-on"]
    if module.exists() and all(os.path.getmtime(path) < module.stat().st_mtime for path in inputs):
        return
    folder = BUILD / "objects" / extension["name"]
    folder.mkdir(parents=True, exist_ok=True)
    module.parent.mkdir(parents=True, exist_ok=True)
    objects = [folder / f"{number}.o" for number in range(len(extension["source"]))]
    for source, output in zip(extension["source"], objects):
        compile_source(extension, source, output)
    cxx = extension["language"] == "c++" or any(is_cxx(extension, source) for source in extension["source"])
    run(compiler(cxx) + words("LDFLAGS") + ["-shared", *map(str, objects), "-o", str(module)])


def build(options: argparse.Namespace) -> None:
    headers = Path(sysconfig.get_path("include"))
    if DISTRIBUTION["extensions"] and not (headers / "Python.h").exists():
        sys.exit(f"{headers} has no Python.h; install Python's development files (python3-dev on Debian)")
    with ThreadPoolExecutor(options.jobs) as pool:
        list(pool.map(build_extension, DISTRIBUTION["extensions"]))


def make_room(options: argparse.Namespace, folder: str, name: str | Path) -> Path:
    target = Path(options.destdir + os.path.join(folder, name))
    target.parent.mkdir(parents=True, exist_ok=True)
    # A program that is running keeps the old file.
    target.unlink(missing_ok=True)
    return target


def copy(source: str | Path, target: Path) -> None:
    shutil.copyfile(source, target)
    target.chmod(0o755 if os.stat(source).st_mode & 0o100 else 0o644)


def write_program(target: Path, text: bytes) -> None:
    target.write_bytes(text)
    target.chmod(0o755)


def for_python3(text: bytes) -> bytes:
    """Point a Python script at the python3 on PATH, wherever the package is installed."""
    match = PYTHON_SHEBANG.match(text)
    if not match:
        return text
    flags = (match["flags"] or b"").strip()
    line = b"#!/usr/bin/env -S python3 " + flags if flags else b"#!/usr/bin/env python3"
    return line + b"\n" + text[match.end() :]


def launcher(options: argparse.Namespace, name: str, text: bytes) -> bytes:
    """A shell script that starts an application's script with the application's own modules."""
    command = [os.path.join(options.libexecdir, name)]
    if match := PYTHON_SHEBANG.match(text):
        command = [sys.executable, *os.fsdecode(match["flags"] or b"").split(), *command]
    return os.fsencode(
        "#!/bin/sh\n"
        f'export PYTHONPATH={shlex.quote(options.libdir)}"${{PYTHONPATH:+:$PYTHONPATH}}"\n'
        f'exec {shlex.join(command)} "$@"\n'
    )


def install_script(options: argparse.Namespace, name: str, path: str) -> None:
    text = Path(path).read_bytes()
    if not text.startswith(b"#!") and name.endswith(".py"):
        text = b"#!python\n" + text.removeprefix(b"\xef\xbb\xbf")
    write_program(make_room(options, options.libexecdir or options.bindir, name), for_python3(text))
    if options.libexecdir:
        write_program(make_room(options, options.bindir, name), launcher(options, name, text))


def install(options: argparse.Namespace) -> None:
    for path in DISTRIBUTION["files"]:
        copy(path, make_room(options, options.libdir, path))
    for module in map(module_path, DISTRIBUTION["extensions"]):
        copy(BUILD / "lib" / module, make_room(options, options.libdir, module))
    for kind, folder in ("documentation", options.docdir), ("headers", options.includedir):
        for name, path in DISTRIBUTION[kind].items():
            copy(path, make_room(options, folder, name))
    for name, path in DISTRIBUTION["scripts"].items():
        install_script(options, name, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    command = commands.add_parser("build", help="compile the extensions")
    command.set_defaults(action=build)
    command.add_argument("--jobs", type=int, default=1)
    command = commands.add_parser("install", help="copy everything into place")
    command.set_defaults(action=install)
    command.add_argument("--destdir", default="")
    command.add_argument("--libexecdir", help="put the scripts here, and launchers in bindir")
    for folder in "libdir", "bindir", "docdir", "includedir":
        command.add_argument("--" + folder, required=True)
    options = parser.parse_args()
    try:
        options.action(options)
    except subprocess.CalledProcessError as failure:
        sys.exit(f"{failure.cmd[0]} failed with status {failure.returncode}")
    except OSError as failure:
        sys.exit(str(failure))


main()

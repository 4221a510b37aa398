# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs a project's test_suite, as the `test` command did until setuptools 72 dropped it.

usage: run_tests.py [--test-suite NAME] [--verbose | --quiet]
"""

import argparse
import configparser
import importlib
import os
import pkgutil
import runpy
import sys
import unittest
from types import ModuleType
from typing import Any, Dict

import setuptools


def setup_arguments() -> Dict[str, Any]:
    """Runs setup.py with a setup() that only notes what it is given."""
    import distutils.core  # setuptools provides it

    given: Dict[str, Any] = {}
    setuptools.setup = distutils.core.setup = lambda **arguments: given.update(arguments)
    sys.argv = ["setup.py", "test"]
    runpy.run_path("setup.py", run_name="__main__")
    return given


class Loader(unittest.TestLoader):
    """Also takes the tests of every module in a package, and those of additional_tests()."""

    def loadTestsFromModule(self, module: ModuleType, **named: Any) -> unittest.TestSuite:
        suite = self.suiteClass([super().loadTestsFromModule(module, **named)])
        if hasattr(module, "additional_tests"):
            suite.addTest(module.additional_tests())
        for child in pkgutil.iter_modules(getattr(module, "__path__", [])):
            if child.name != "__main__":
                suite.addTest(self.loadTestsFromName(f"{module.__name__}.{child.name}"))
        return suite


def instance_of(name: str) -> Any:
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(module), attribute)()


def main() -> None:
    parser = argparse.ArgumentParser(prog="SETUP_PY_SRC_TEST_PARAMS")
    parser.add_argument("-s", "--test-suite")
    parser.add_argument("-v", "--verbose", dest="verbosity", action="store_const", const=2, default=2)
    parser.add_argument("-q", "--quiet", dest="verbosity", action="store_const", const=1)
    options, unknown = parser.parse_known_args()
    passed_on = sys.argv[1:]

    sys.path[0] = os.getcwd()
    given = setup_arguments()
    if "test" in given.get("cmdclass", {}):
        os.execv(sys.executable, [sys.executable, "-B", "setup.py", "test", *passed_on])
    if unknown:
        parser.error(f"this setuptools has no test command to take {' '.join(unknown)}")

    settings = configparser.ConfigParser(interpolation=None)
    settings.read("setup.cfg", encoding="utf-8")
    name = options.test_suite or given.get("test_suite") or settings.get("options", "test_suite", fallback="")
    if not name:
        print("setup.py names no test suite")
        return
    folders = settings.get("options", "package_dir", fallback="").split("=")
    top = folders[1].split()[0] if len(folders) > 1 and not folders[0].strip() else "."
    sys.path.insert(0, os.path.abspath(given.get("package_dir", {}).get("", top)))
    loader = instance_of(given["test_loader"]) if "test_loader" in given else Loader()
    unittest.main(None, argv=["unittest", name], testLoader=loader, verbosity=options.verbosity)


main()

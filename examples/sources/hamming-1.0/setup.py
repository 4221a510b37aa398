# SPDX-License-Identifier: GPL-2.0-or-later
from setuptools import Extension, setup

setup(packages=["hamming"], ext_modules=[Extension("hamming._bits", ["bits.c"])])

# SPDX-License-Identifier: GPL-2.0-or-later
"""The Fletcher-16 checksum."""
from ._fletcher import fletcher16

__all__ = ["fletcher16"]

# SPDX-License-Identifier: GPL-2.0-or-later
"""The number of bits in which two byte strings differ."""

import os
import sys

from ._bits import distance

__all__ = ["distance"]


def main() -> None:
    """Print the distance between the two arguments."""
    if len(sys.argv) != 3:
        sys.exit("usage: hamming TEXT TEXT")
    print(distance(os.fsencode(sys.argv[1]), os.fsencode(sys.argv[2])))

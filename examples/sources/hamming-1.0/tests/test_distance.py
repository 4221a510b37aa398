# SPDX-License-Identifier: GPL-2.0-or-later
import unittest

from hamming import distance


class Distance(unittest.TestCase):
    def test_counts_bits(self):
        self.assertEqual(distance(b"\x00\xff", b"\x01\x0f"), 5)

    def test_refuses_unequal_lengths(self):
        self.assertRaises(ValueError, distance, b"a", b"ab")

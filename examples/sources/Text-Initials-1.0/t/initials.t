# SPDX-License-Identifier: GPL-2.0-or-later
use strict;
use warnings;
use Test::More tests => 2;
use Text::Initials 'initials';

is initials('portable network graphics'), 'PNG';
is initials('  '), '';

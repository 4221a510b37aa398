# SPDX-License-Identifier: GPL-2.0-or-later
use strict;
use warnings;
use ExtUtils::MakeMaker;

WriteMakefile(NAME => 'Text::Initials', VERSION_FROM => 'lib/Text/Initials.pm');

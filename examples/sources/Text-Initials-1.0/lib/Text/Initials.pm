# SPDX-License-Identifier: GPL-2.0-or-later
package Text::Initials;

use strict;
use warnings;
use Exporter 'import';

our $VERSION   = '1.0';
our @EXPORT_OK = ('initials');

sub initials {
    my ($name) = @_;
    return join '', map { uc substr $_, 0, 1 } split ' ', $name;
}

1;

__END__

=head1 NAME

Text::Initials - shorten a name to its initials

=head1 SYNOPSIS

    use Text::Initials 'initials';
    print initials('portable network graphics');    # PNG

=cut

# SPDX-License-Identifier: GPL-2.0-or-later
# The helpers of ebuilds that exheres-0 bans, each with what to use instead.

__ex_banned() {
    die "${FUNCNAME[1]} is banned in exheres-0; $1"
}

use() { __ex_banned 'use option'; }
usev() { __ex_banned 'use optionv'; }
useq() { __ex_banned 'use optionq'; }
use_enable() { __ex_banned 'use option_enable'; }
use_with() { __ex_banned 'use option_with'; }
inherit() { __ex_banned 'use require'; }
EXPORT_FUNCTIONS() { __ex_banned 'use export_exlib_phases'; }
einstall() { __ex_banned 'use emake install with DESTDIR'; }
dohard() { __ex_banned 'use dosym, or edo ln'; }
dohtml() { __ex_banned 'use docinto html and dodoc -r'; }
donewins() { __ex_banned 'use newins'; }
dosed() { __ex_banned 'use edo sed -i'; }
fperms() { __ex_banned 'use edo chmod'; }
fowners() { __ex_banned 'use edo chown'; }
portageq() { __ex_banned 'use has_version or best_version'; }
vdb_path() { __ex_banned 'use has_version or best_version'; }
sydboxcmd() { __ex_banned 'use esandbox'; }
debug-print() { __ex_banned 'use einfo'; }
debug-print-function() { __ex_banned 'use einfo'; }
debug-print-section() { __ex_banned 'use einfo'; }
ecompress() { __ex_banned 'leave files uncompressed'; }
ecompressdir() { __ex_banned 'leave files uncompressed'; }
prepall() { __ex_banned 'drop it: exbuild prepares the image'; }
prepalldocs() { __ex_banned 'use emagicdocs or dodoc'; }
prepdocs() { __ex_banned 'use emagicdocs or dodoc'; }
prepallinfo() { __ex_banned 'use doinfo'; }
prepinfo() { __ex_banned 'use doinfo'; }
prepallman() { __ex_banned 'use doman'; }
prepman() { __ex_banned 'use doman'; }
prepallstrip() { __ex_banned 'drop it: exbuild strips the image'; }
prepstrip() { __ex_banned 'drop it: exbuild strips the image'; }

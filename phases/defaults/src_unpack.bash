# SPDX-License-Identifier: GPL-2.0-or-later
# Unpacks every download, and copies those that are no archives.

default_src_unpack() {
    __ex_only_in src_unpack

    local archives
    __ex words archives "${ARCHIVES}"
    ((${#archives[@]} == 0)) || unpack --if-compressed "${archives[@]}"
}

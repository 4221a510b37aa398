# SPDX-License-Identifier: GPL-2.0-or-later
# --compression, and zstd's long windows under the real installers.

load ../lib/common
load ../lib/pack
load ../lib/install

# data NAME: its noise comes again after 10 MB, which is beyond zstd's usual window at any level.
data() {
    installs "cat/$1-1" <<'EOS'
        cd "${IMAGE}"usr/share
        head -c 1M /dev/zero | openssl enc -aes-128-ctr -K 0 -iv 0 >noise 2>/dev/null
        { cat noise; head -c 9M /dev/zero; cat noise; } >data
        rm noise
        cat /usr/include/std*.h >text
EOS
}

size_of() {
    stat -c %s "$(package "$1" data)"
}

# installs_whole FORMAT INSTALLER...
installs_whole() {
    local how installer
    for how in fast best; do
        rm -rf dist
        data "$how"
        exbuild -f "$1,image" --compression "$how" "cat/$how"
        for installer in "${@:2}"; do
            rm -rf "${BATS_TEST_TMPDIR:?}/$installer"
            install_with "$installer" "$how"
            cmp {"$PREFIX","dist/image/cat/$how-1/usr"}/share/data
        done
    done
}

@test "--compression best packs again without building, and smaller" {
    local format
    local -A before
    data data
    exbuild -f conda-v2,mpk,egg cat/data
    for format in conda-v2 mpk egg; do before[$format]=$(size_of "$format"); done
    ((before[conda-v2] < 1500000))
    run -0 exbuild -f conda-v2,mpk,egg --compression best cat/data
    lacks 'built '
    for format in conda-v2 mpk egg; do
        (($(size_of "$format") < before[$format]))
    done
}

@test "conda, mamba and pixi read both windows" {
    installs_whole conda-v2 conda mamba pixi
}

@test "mmpack reads both windows" {
    installs_whole mpk mmpack
}

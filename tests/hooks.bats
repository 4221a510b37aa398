# SPDX-License-Identifier: GPL-2.0-or-later
# The script that carries the install-time phases to the user's machine.

load common

# unpacked <BODY: builds a conda package and extracts it to PREFIX.
unpacked() {
    recipe test/pkg-1.2
    run -0 exbuild -f conda test/pkg
    PREFIX="$BATS_TEST_TMPDIR/a prefix"
    mkdir "$PREFIX"
    tar -C "$PREFIX" -xf dist/conda/linux-*/pkg-*.tar.bz2
}

hook() {
    env -i PATH=/usr/bin:/bin PREFIX="$PREFIX" bash "$PREFIX/bin/.pkg-$1.sh"
}

@test "a phase brings its functions, variables and parameters, and sees the prefix under ROOT" {
    exlib greeter <<<'myexparam word; greet() { echo "$(exparam word) $1"; }'
    unpacked <<'EOS'
require greeter [ word='he"llo $(exit)' ]
unused() { echo not-carried; }
src_install() { insinto /usr/share/pkg; hereins data <<<shipped; built=( 'one two' ); }
pkg_postinst() {
    greet "$(<"${ROOT}"usr/share/pkg/data) ${built[0]} ${PNV}" >"${ROOT}"etc/made
    edo touch "${ROOT}"usr/$(exhost --target)/lib/stamp
    elog done
}
EOS
    run -0 hook post-link
    has ' * done'
    same "$(cat "$PREFIX/etc/made")" 'he"llo $(exit) shipped one two pkg-1.2'
    [[ -f $PREFIX/lib/stamp && ! -e $PREFIX/var ]]
    run -1 grep -r not-carried "$PREFIX/bin"
}

@test "die fails the script, even from a subshell" {
    unpacked <<<'pkg_prerm() { ( die refused ); echo survived; }'
    run -1 hook pre-unlink
    has refused
    lacks survived
}

@test "ever answers there as it does in the build" {
    unpacked <<'EOS'
compare() {
    local a b versions=( 1 1.0 1.01 1.1 1.1b 1.10 1.1_alpha 1.1_rc2 1.1_p1 1.1-r1 1.1-try2 1.1-scm scm )
    for a in "${versions[@]}"; do
        ever split_all ${a}
        for b in "${versions[@]}"; do ever at_least ${a} ${b}; echo -n $?; done
    done
}
src_install() { compare >answers; dodoc answers; }
pkg_postinst() { compare; }
EOS
    run -0 hook post-link
    same "$output" "$(cat "$PREFIX/share/doc/pkg-1.2/answers")"
}

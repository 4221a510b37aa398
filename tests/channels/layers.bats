# SPDX-License-Identifier: GPL-2.0-or-later
# Locked packages are laid out once, and shown to builds and to the start as a mount.

load ../lib/common
load ../lib/pack
load ../lib/install
load ../lib/locked

setup() {
    common_setup
    needs_micromamba
    printf 'channels: [lab]\ntoolchain: host\n' >exbuild.yaml
    publish alpha 1 <<<'mkdir -p bin share/common; echo /opt/placeholder >share/common/alpha; cp /bin/false bin/alpha'
}

build() {
    on_channels --channel ../lab -f conda "$@"
}

@test "two builds see one copy of a relocated file, beside a built dependency's files" {
    installs cat/base-1 <<<'dodir /usr/share/common; echo base >"${IMAGE}"usr/share/common/base'
    for name in a b; do
        installs "cat/$name-1" "DEPENDENCIES='build+run: app/alpha cat/base'" <<'EOS'
            local common=${EXPREFIX}/share/common
            [[ $(<"${common}"/alpha) == "${EXPREFIX}" ]] || die 'not relocated'
            { cat "${common}"/base; stat -c %z "${common}"/alpha; } >"${IMAGE}"usr/share/${PN}
EOS
        build "cat/$name"
    done
    has base "$(member conda a share/a)"
    same "$(member conda a share/a)" "$(member conda b share/b)"
}

@test "a built dependency's link to a folder hides none of a locked package's files" {
    installs cat/base-1 <<<'keepdir /usr/share/real; dosym real /usr/share/common'
    installs cat/a-1 "DEPENDENCIES='build+run: app/alpha cat/base'" <<<'echo $(ls "${EXPREFIX}"/share/common/) >"${IMAGE}"usr/share/a'
    build cat/a
    same "$(member conda a share/a)" alpha
}

@test "the start finds a locked package's files, also through the package's own link" {
    publish beta 1 <<<'mkdir libexec; printf "#!/bin/sh\nno-such-command\n" >libexec/beta; chmod 755 libexec/beta'
    installs cat/a-1 "DEPENDENCIES='run: app/alpha'" <<<'herebin a <<<$'"'"'#!/bin/sh\nalpha || cat "${0%/*}"/../share/common/alpha'"'"
    build --strict cat/a
    installs cat/b-1 "DEPENDENCIES='run: app/beta'" <<<'dosym ../libexec/beta /usr/$(exhost --target)/bin/b'
    run -1 build cat/b
    has no-such-command
}

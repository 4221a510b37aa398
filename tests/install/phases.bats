# SPDX-License-Identifier: GPL-2.0-or-later
# What the install-time phases see, when their scripts are run by hand and by the installers.

load ../lib/common
load ../lib/pack
load ../lib/install

setup() {
    common_setup
    PREFIX="$BATS_TEST_TMPDIR/it's a \"\$(prefix)\""
    export LOG=$BATS_TEST_TMPDIR/log
}

# placed NAME...: builds conda packages, and extracts them to PREFIX.
placed() {
    local name
    exbuild --strict -f conda "${@/#/cat/}"
    for name; do extract conda "$name" "$PREFIX"; done
}

# hook NAME ACTION
hook() {
    env PATH=/usr/bin:/bin PREFIX="$PREFIX" bash "$PREFIX/bin/.$1-$2.sh"
}

contents() {
    (cd "$PREFIX" && find . -printf '%y %m %P %l\n' | sort && find . -type f -exec cat {} + | sort | cksum)
}

# A package that uses all that the phases are offered. check_full looks at what it leaves.
full() {
    installs cat/full-1 '
        pkg_preinst() {
            (cd ${IMAGE} && find . ! -type d | sort) >"${TEMP}"/seen
            SAMPLE=$(<"${IMAGE}"/etc/full/sample)
            [[ -e ${ROOT}/etc/full ]] && die "the package is in ROOT already"
            rm -rf "${ROOT}"/usr/share/full
            echo edited >>"${IMAGE}"/usr/share/full/data
            echo added >"${IMAGE}"/usr/$(exhost --target)/bin/added
        }
        pkg_postinst() {
            edo /usr/$(exhost --target)/bin/set-up "${ROOT}"/etc/full/made "${SAMPLE}"
            cp "${TEMP}"/seen "${ROOT}"/etc/full/
            echo edited >>"${ROOT}"/usr/share/full/more
            elog "Now run full"
            ewarn "Mind the gap"
        }' <<'EOF'
        herebin set-up <<<$'#!/bin/sh\necho "$2" >"$1"'
        insinto /etc/full; hereins sample <<<sample
        insinto /usr/share/full; hereins data <<<data; hereins more <<<more
        echo odd >"${IMAGE}usr/share/full/-it's \$(x)"
        dosym data /usr/share/full/link
        insinto /usr/$(exhost --target)/lib/$(basename "$(realpath /usr/bin/python3)")/site-packages; hereins full.py <<<'x = 1'
EOF
}

check_full() {
    same "$(cat "$PREFIX"/{etc/full/made,share/full/{link,more,-it*},bin/added} | xargs)" 'sample data edited more edited odd added'
    same "$(<"$PREFIX/etc/full/seen")" "$(printf '%s\n' ./etc/full/sample "./usr/share/full/"{"-it's \$(x)",data,link,more} \
        "./usr/$TRIPLET/"{bin/set-up,"lib/$(basename "$(realpath /usr/bin/python3)")/site-packages/full.py"} | sort)"
    same "$(cat "$PREFIX"/lib/python*/site-packages/full.py)" 'x = 1'
    same "$(find "$PREFIX" -maxdepth 1 -name '.exbuild*' -o -name usr)" ''
}

@test "pkg_preinst has the package's files in IMAGE and not in ROOT, and hands its state on" {
    full
    placed full
    echo other >"$PREFIX/share/other"
    hook full post-link
    check_full
    same "$(<"$PREFIX/.messages.txt")" $'full: Now run full\nfull: warning: Mind the gap'
    same "$(member conda full info/paths.json | jq -c '[.paths[] | select(._path == "share/full/more").no_link]')" '[true]'
    lacks pre-link "$(members conda full)"
}

@test "the same holds for an mpk and an egg, which move Python's modules" {
    full
    exbuild -f mpk,egg --accept install-phase cat/full
    extract mpk full "$PREFIX"
    dash "$PREFIX/var/lib/mmpack/metadata/full.post-install"
    check_full
    PREFIX+="2"
    place_egg full "$PREFIX"
    check_full
}

@test "pkg_verify sees what both phases have done" {
    full
    echo 'pkg_verify() { [[ $(<"${ROOT}"etc/full/made) == sample && -f ${EXPREFIX}/bin/added ]] || die unfinished; }' \
        >>packages/cat/full/full-1.exheres-0
    run -0 exbuild --verbose -f conda cat/full
    has 'Now run full'
}

@test "the files come back when a phase dies or is killed, and the cause reaches the user" {
    installs cat/pkg-1 'pkg_preinst() { cd /; set -f; IFS=x PATH=/none; die "no room"; }
        pkg_postinst() { elog unreached; }
        pkg_postrm() { kill -TERM ${BASHPID}; }' <<<'dobin /bin/true; insinto /etc/pkg; insopts -m0600; hereins key <<<key'
    exbuild -f conda --accept install-phase cat/pkg
    extract conda pkg "$PREFIX"
    chmod 700 "$PREFIX"
    before=$(contents)
    run -1 hook pkg post-link
    same "$(<"$PREFIX/.messages.txt")" 'pkg: error: no room'
    rm "$PREFIX/.messages.txt"
    same "$(contents)" "$before"
    run -1 hook pkg pre-unlink
    same "$(contents)" "$before"
}

@test "pkg_postrm has the state of pkg_prerm, and sees the files gone" {
    installs cat/pkg-1 'pkg_prerm() { WAS=$(<"${ROOT}"usr/share/data); cp "${ROOT}"usr/share/data "${TEMP}"; }
        pkg_postrm() { [[ -e ${ROOT}usr/share/data ]] || echo "${WAS} $(<"${TEMP}"data) gone"; }' \
        <<<'echo data >"${IMAGE}"usr/share/data'
    placed pkg
    same "$(hook pkg pre-unlink)" 'data data gone'
}

@test "programs of the package, of a dependency and of the host run by their standard paths" {
    installs cat/dep-1 <<<'printf "#!/bin/sh\necho dep \$1\n" | herebin dep'
    installs cat/pkg-1 'DEPENDENCIES="run: cat/dep"
        TOOL=/usr/$(exhost --target)/bin/own
        pkg_postinst() {
            local bin=/usr/${CHOST}/bin
            /usr/$(exhost --target)/bin/own 1
            nonfatal edo ${TOOL} 2
            echo "$("${bin}"/dep 3)"
            edo env A=b /usr/host/bin/own 4
            /usr/${CHOST}/lib/pkg/inner 5
            /usr/bin/dep 6
            ${bin}/basename /7
        }' <<<'printf "#!/bin/sh\necho own \$1\n" | herebin own; mkdir "$usr"/lib/pkg; cp "$usr"/bin/own "$usr"/lib/pkg/inner'
    placed dep pkg
    same "$(hook pkg post-link | xargs)" 'own 1 own 2 dep 3 own 4 own 5 dep 6 7'
}

@test "links, files and messages that a phase makes from ROOT name the prefix" {
    installs cat/pkg-1 'pkg_preinst() { ln -s "${ROOT}"usr/share/data "${IMAGE}"usr/share/early; }
        pkg_postinst() {
            ln -s "${ROOT}"/usr/${CHOST}/share/data "${ROOT}"etc/absolute
            ln -s ../usr/share/data "${ROOT}"etc/relative
            ln -s ../nowhere "${ROOT}"etc/dangling
            echo "a=${ROOT}/usr/share/data b=${ROOT}etc" >"${ROOT}"etc/conf
            elog "Edit ${ROOT}etc/conf"
        }' <<<'echo data >"${IMAGE}"usr/share/data'
    PREFIX+='&'
    placed pkg
    same "$(hook pkg post-link)" " * Edit $PREFIX/etc/conf"
    same "$(<"$PREFIX/.messages.txt")" "pkg: Edit $PREFIX/etc/conf"
    same "$(cat "$PREFIX"/{share/early,etc/{absolute,relative}} | xargs)" 'data data data'
    same "$(readlink "$PREFIX/etc/dangling")" ../nowhere
    same "$(<"$PREFIX/etc/conf")" "a=$PREFIX/share/data b=$PREFIX/etc"

    recipe cat/binary-1 <<<'pkg_postinst() { printf "%s\0" "${ROOT}" >"${ROOT}"etc/cache; }'
    placed binary
    run -1 hook binary post-link
    has 'etc/cache holds ${ROOT}'
}

@test "has_version answers for the package itself as it does in the build" {
    local ask='for spec in "" x :0 "[>1.2]" "[<=1.2]" "[=1.2.3]" "[~1.2.3]" "[=1.2*]" "[=1.20*]" "[~>1.1]" \
        "[~>1.1.0]" "[>=1&<2]" "[>=1&<1.1]" "[=3|>1]" "[=3|<1]"; do has_version "cat/pkg${spec}" && echo -n y || echo -n n; done'
    recipe cat/pkg-1.2.3-r1 <<<"pkg_postinst() { $ask; }"
    recipe cat/asks-1 <<<"DEPENDENCIES='build: cat/pkg'; src_install() { $ask >\"\${IMAGE}\"answers; }"
    placed pkg
    exbuild -f image cat/asks
    same "$(hook pkg post-link)" ynyynnyynynynyn
    same "$(<dist/image/cat/asks-1/answers)" ynyynnyynynynyn
}

# findings FORMATS TARGET
findings() {
    exbuild_json --json -f "$1" "$2" | jq -r '.. | objects | select(.kind == "install-phase").message' | sort -u
}

@test "a missing command, and a path of the package without ROOT, are findings" {
    installs cat/pkg-1 'NAMES=( absent-one )
        helper() { for name in "${NAMES[@]}"; do nonfatal edo ${name} || ewarn failed; done; }
        pkg_postinst() {
            local key=/etc/${PN}/secret
            helper
            edo /usr/$(exhost --target)/bin/absent-two
            echo x >"${key}"
            [[ -f /usr/share/words/list ]] && rm -f /usr/${CHOST}/lib/old-*
        }' <<<'insinto /usr/share/words; hereins list <<<a'
    same "$(findings conda cat/pkg | cut -d, -f1)" "$(printf 'pkg_postinst %s\n' "runs /usr/$TRIPLET/bin/absent-two" 'runs absent-one' \
        'uses /etc/pkg/secret' "uses /usr/$TRIPLET/lib/old-*" 'uses /usr/share/words/list' | sort)"
    run -1 exbuild --strict -f conda cat/pkg
}

@test "the build's folders, and work for root, are findings" {
    installs cat/pkg-1 'pkg_postinst() {
            cat "${TEMP}"/kept "${FILES}"/sample "${REPODIR}"/x >"${TEMP}"/fresh
            if has_version "${CATEGORY}/${PN}[<1]"; then chown daemon "${ROOT}"var; fi
        }' <<<'touch kept'
    same "$(findings conda cat/pkg | cut -d, -f1)" 'an install-time phase uses ${TEMP}/kept
pkg_postinst runs chown
pkg_postinst uses ${FILES}
pkg_postinst uses ${REPODIR}'
}

@test "what is guarded, printed, below ROOT or the host's own is no finding" {
    installs cat/dep-1 <<<'herebin dep-tool <<<"#!/bin/sh"'
    installs cat/pkg-1 'MYOPTIONS=extra DEPENDENCIES="install: cat/dep"
        unused() { absent-one; }
        pkg_postinst() {
            local key=/etc/${PN}/secret
            elog "Edit /etc/${PN}/secret; unused" /etc/pkg/secret
            touch "${ROOT}${key}" >/dev/null
            dep-tool
            grep -q root /etc/passwd
            option extra && absent-two
            if has_version cat/old; then absent-three; fi
            if [[ ${ROOT} == / ]]; then absent-four /etc/pkg; fi
            type -P absent-five >/dev/null || return 0
            absent-five
        }' <<<'keepdir /etc/pkg'
    same "$(findings conda,egg cat/pkg)" ''
}

@test "an mpk has a finding only if its phases do more than print" {
    recipe cat/talks-1 <<<'pkg_postinst() { elog hello; echo there >&2; }'
    recipe cat/works-1 <<<'pkg_postinst() { echo x >"${ROOT}"etc/made; }'
    same "$(findings mpk cat/talks)" ''
    has 'mmpack 0.7.9 runs no scripts' "$(findings mpk cat/works)"
    run -0 exbuild --strict -f conda,egg cat/works
    has 'pixi runs the installing phases on the first activation'
    has 'egginst reports success even if'
}

# Builds versions 1 and 2 of a package whose phases note what they know of an upgrade.
two_versions() {
    local version
    for version in 1 2; do
        recipe "cat/up-$version" <<'EOF'
note() { echo "${EXHERES_PHASE}-${PV}:${REPLACING_IDS}:${REPLACED_BY_ID}" >>"${LOG}"; }
pkg_postinst() { note; }
pkg_prerm() { note; }
EOF
        exbuild -f "$1" "cat/up-$version"
    done
}

# pretend INSTALLER VERB COMMANDS: runs them in a process that looks like that installer.
pretend() {
    echo "$3; exit" >"../$1"
    PREFIX=$PREFIX bash "../$1" "$2"
}

@test "an upgrade is told from a removal by the installer's command line, or by the new label" {
    two_versions conda
    mkdir "$PREFIX"
    place='tar -C "$PREFIX" -xf dist/conda/*/up-@-*; bash "$PREFIX/bin/.up-post-link.sh"'
    remove='bash "$PREFIX/bin/.up-pre-unlink.sh"'
    pretend micromamba create "${place/@/1}"
    pretend micromamba update "$remove; ${place/@/2}"
    pretend micromamba remove "$remove"
    same "$(xargs <"$LOG")" 'postinst-1:: prerm-1::cat/up postinst-2:cat/up-1: prerm-2::'
    same "$(find "$PREFIX" -name '.exbuild*')" ''

    # The note of an earlier run does not count.
    rm "$LOG"
    pretend pixi install "$remove"
    pretend pixi install "${place/@/1}"
    mkdir "$PREFIX/.condatmp"
    tar -xOf dist/conda/*/up-2-* bin/.up-label >"$PREFIX/.condatmp/any"
    pretend conda remove "$remove"
    same "$(xargs <"$LOG")" 'prerm-2::cat/up postinst-1:: prerm-1::cat/up-2'
}

@test "has_version tells an upgrade too" {
    recipe cat/up-1 <<<'pkg_preinst() { echo "before:$(best_version cat/up)"; }
        pkg_postrm() { has_version cat/up && echo stays || echo goes; }'
    placed up
    install='bash "$PREFIX/bin/.up-post-link.sh"' remove='bash "$PREFIX/bin/.up-pre-unlink.sh"'
    same "$(pretend mamba create "$install"; pretend mamba update "$remove; $install"; pretend mamba remove "$remove")" \
        $'before:\nstays\nbefore:cat/up-1\ngoes'
}

@test "an egg that is installed over another knows which" {
    two_versions egg
    mv dist/egg/up-2* ..
    place_egg up "$PREFIX"
    rm dist/egg/up-1*
    mv ../up-2* dist/egg
    place_egg up "$PREFIX"
    same "$(xargs <"$LOG")" 'postinst-1:: postinst-2:cat/up-1:'
}

# with_real INSTALLER REPLACEMENT
with_real() {
    needs "$1"
    PREFIX=$BATS_TEST_TMPDIR/prefix
    local from=(-y -p "$PREFIX" --override-channels -c "file://$PWD/dist/conda")
    full
    exbuild -f conda cat/full
    two_versions conda
    run -0 "$1" create "${from[@]}" full up=1
    same "$(grep -c 'Now run full' <<<"$output")" 1
    has 'warning: Mind the gap'
    check_full
    same "$(find "$BATS_TEST_TMPDIR/home/pkgs" -path '*/share/full/*' \( -name data -o -name more \) -exec cat {} + | sort | xargs)" 'data more'
    "$1" install "${from[@]}" up=2
    [[ $1 == conda ]] || from=("${from[@]:0:3}")
    "$1" remove "${from[@]}" up
    same "$(xargs <"$LOG")" "postinst-1:: prerm-1::$2 postinst-2:cat/up-1: prerm-2::"
    same "$(find "$PREFIX" -name '.exbuild*' -o -name '.up-*' -o -name .messages.txt)" ''
}

@test "conda shows the messages, keeps its cache as it was, and names both versions of an upgrade" {
    with_real conda cat/up-2
}

@test "mamba does so too, but does not name the new version" {
    with_real mamba cat/up
}

@test "pixi runs the phases if it is allowed to, and does not name the new version" {
    full
    exbuild -f conda cat/full
    two_versions conda
    install_with pixi full up=1
    check_full
    local workspace=(--run-post-link-scripts --manifest-path "$BATS_TEST_TMPDIR/pixi")
    pixi add "${workspace[@]}" up=2
    pixi remove "${workspace[@]}" up
    same "$(xargs <"$LOG")" "postinst-1:: prerm-1::cat/up postinst-2:cat/up-1: prerm-2::"
}

@test "egginst runs the phases, and an upgrade knows the old version" {
    needs egginst
    PREFIX=$BATS_TEST_TMPDIR/prefix
    full
    exbuild -f egg cat/full
    two_versions egg
    run -0 egginst --prefix "$PREFIX" dist/egg/{full,up-1}*.egg
    has 'Now run full'
    check_full
    egginst --prefix "$PREFIX" dist/egg/up-2*.egg
    egginst --prefix "$PREFIX" --remove up
    same "$(xargs <"$LOG")" 'postinst-1:: postinst-2:cat/up-1: prerm-2::'
}

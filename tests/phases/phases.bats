# SPDX-License-Identifier: GPL-2.0-or-later
# The phases, their defaults and parameters, and the variables that they see.

load ../lib/runner

# sources <COMMANDS: makes pkg-1.2.tar.gz from what the commands create.
sources() {
    mkdir -p "$BATS_TEST_TMPDIR/pkg-1.2" "$XDG_CACHE_HOME/exbuild/distfiles"
    (cd "$BATS_TEST_TMPDIR/pkg-1.2" && bash -e)
    tar -C "$BATS_TEST_TMPDIR" -czf "$XDG_CACHE_HOME/exbuild/distfiles/pkg-1.2.tar.gz" pkg-1.2
}

autotools_like() {
    sources <<'EOS'
printf '#!/bin/sh\nfor a; do echo "> configure $a"; done\n' >configure
chmod +x configure
printf 'all check install:\n\t@echo "> make $@ $(X) $(DESTDIR)"\n' >Makefile
echo read me >README
EOS
}

every_phase() {
    local phase
    for phase in pkg_{pretend,setup,preinst,postinst,config} src_{unpack,prepare,configure,compile,test,test_expensive,install}; do
        echo "$phase() { echo \"> \${EXHERES_PHASE}\"; mkdir -p \"\${WORK}\"; default; }"
    done
}

@test "the phases run in order, and the tests as asked" {
    every_phase | { build; same "$(said | xargs)" 'pretend setup unpack prepare configure compile test install'; }
    every_phase | { build --skip-tests; same "$(said | xargs)" 'pretend setup unpack prepare configure compile install'; }
    every_phase | { build --expensive-tests; has 'test test_expensive install' "$(said | xargs)"; }
    { every_phase; echo RESTRICT=test; } | { build; has 'compile install' "$(said | xargs)"; }
}

@test "a recipe with no phases and no sources is an empty package" {
    build -f image,mpk,conda,egg </dev/null
    same "$(listing)" ''
    same "$(find dist -name '*.mpk' -o -name '*.egg' -o -name '*.tar.bz2' | wc -l)" 3
}

@test "with no downloads and no phases, the defaults run if WORK has something for them" {
    mkdir -p packages/test/pkg/files
    printf 'all:\ninstall:\n\tinstall -Dm644 Makefile $(DESTDIR)/usr/share/made\n' >packages/test/pkg/files/Makefile
    local body
    for body in 'WORK=${FILES}' 'pkg_setup() { cp -r "${FILES}" "${WORK}"; }' 'pkg_setup() { cp "${FILES}"/* .; }'; do
        build <<<"$body"
        same "$(listing)" 'usr/share/made 644'
    done
    build <<<'WORK=${WORKBASE}'
    lacks '=== src_'
}

@test "econf replaces config.guess and config.sub with newer ones, and never with older" {
    recipe test/gnuconfig-1 <<'EOS'
src_install() {
    exeinto /usr/share/gnuconfig
    for f in config.{guess,sub}; do hereexe ${f} <<<$'#!/bin/sh\n'"timestamp='2900-01-01'; echo fresh"; done
}
EOS
    build <<'EOS'
DEPENDENCIES='build: test/gnuconfig'
src_unpack() {
    mkdir -p "${WORK}"/{a\ b,link,new} && cd "${WORK}"
    echo "timestamp='2001-01-01'; exit 1" | tee 'a b'/config.sub >config.guess; chmod 444 config.guess
    ln -s /usr/share/automake-1.4/config.sub link/
    echo "timestamp='2999-01-01'; echo own" >new/config.sub
    echo "timestamp='2999-01-01'; exit 1" | tee new/config.guess >../config.sub
    echo 'for f in config.guess */config.sub new/config.guess; do echo "> $(sh "$f")"; done
        echo "> $(../config.sub any-name)"' >configure
    chmod +x configure
}
EOS
    same "$(said | xargs)" "fresh fresh fresh own $TRIPLET any-name"
}

@test "the defaults configure, make, test and install with every parameter" {
    autotools_like
    build --offline --no-relocate --options 'on -off' <<'EOS'
DOWNLOADS=https://example.org/${PNV}.tar.gz MYOPTIONS='on off'
DEFAULT_SRC_CONFIGURE_PARAMS=( '--two words' --hates='docdir infodir' )
DEFAULT_SRC_CONFIGURE_OPTIONS=( 'on --yes --no' 'off --yes2 --no2' )
DEFAULT_SRC_CONFIGURE_OPTION_ENABLES=( on 'off other' )
DEFAULT_SRC_CONFIGURE_OPTION_WITHS=( 'on lib value' off )
DEFAULT_SRC_CONFIGURE_TESTS=( '--tests --no-tests' '--expensive --slow --quick' )
DEFAULT_SRC_COMPILE_PARAMS=( X=compile ) DEFAULT_SRC_TEST_PARAMS=( X=test ) DEFAULT_SRC_INSTALL_PARAMS=( X=install )
EOS
    same "$(said | sed -n 's/^configure //p' | tail -n 9 | paste -sd,)" \
        '--two words,--yes,--no2,--enable-on,--disable-other,--with-lib=value,--without-off,--tests,--quick'
    has "> configure --prefix=/usr/$TRIPLET"
    has "> configure --host=$TRIPLET"
    lacks '> configure --docdir'
    same "$(said | grep ^make | xargs)" 'make all compile make check test make install install /exbuild/image/'
    same "$(listing)" 'usr/share/doc/pkg-1.2/README 644'
}

@test "the early form has the flat layout, string parameters and the short names" {
    autotools_like
    build --offline --no-relocate <<'EOS'
SRC_URI=https://example.org/${P}.tar.gz
DEFAULT_SRC_CONFIGURE_PARAMS="--one --two"
src_install() { echo "> ${A} ${PF} ${S} ${D} ${T} ${WORKDIR} $(env | grep -c '^[DST]=')"; dobin configure; dosbin configure; }
EOS
    has 'make -j1 check'
    has $'> configure --one\n> configure --two'
    has $'> configure --prefix=/usr\n'
    has '> pkg-1.2.tar.gz pkg-1.2 /exbuild/work/pkg-1.2 /exbuild/image/ /exbuild/temp/ /exbuild/work 0'
    same "$(listing)" $'usr/bin/configure 755\nusr/sbin/configure 755'
}

@test "the documents that are installed follow the four parameters" {
    build <<'EOS'
DEFAULT_SRC_INSTALL_EXTRA_DOCS=( GUIDE ) DEFAULT_SRC_INSTALL_EXTRA_PREFIXES=( my- )
DEFAULT_SRC_INSTALL_EXTRA_SUBDIRS=( sub ) DEFAULT_SRC_INSTALL_EXCLUDE=( TODO )
src_unpack() {
    mkdir -p "${WORK}/sub" && cd "${WORK}"
    for f in Readme.md GUIDE my-NEWS sub/AUTHORS TODO COPYING main.c; do echo x >"${f}"; done
    : >ChangeLog
}
EOS
    same "$(listing | sed 's|.*pkg-1.2/||; s/ 644//' | xargs)" 'GUIDE Readme.md my-NEWS sub/AUTHORS'
}

@test "a recipe sees its names, the folders, the tools and the shell's settings" {
    recipe test/pkg-1.2_rc1-r3 <<'EOS'
MYOPTIONS='a b providers: ( x y )'
pkg_setup() {
    echo "> ${CATEGORY} ${PN} ${PV} ${PR} ${PVR} ${PNV} ${PNVR} ${SLOT} ${ROOT} ${EXJOBS} ${PROVIDERS}"
    echo "> ${CHOST} ${CC} $(umask) ${LC_ALL} ${#EXPREFIX} ${FILES#"${REPODIR}"}"
    shopt -q extglob globstar expand_aliases && "${CC}" --version >/dev/null && echo '> fine'
}
EOS
    run -0 exbuild -v -j3 -f image --options 'a providers:y' test/pkg
    has '> test pkg 1.2_rc1 r3 1.2_rc1-r3 pkg-1.2_rc1 pkg-1.2_rc1-r3 0 / 3 y'
    has "> $TRIPLET $TRIPLET-cc 0022 C 255 /packages/test/pkg/files"
    has '> fine'
}

@test "variables and functions pass from phase to phase, but not from pkg_pretend" {
    build <<'EOS'
declare -A table=( [k]=global )
pkg_pretend() { early=set; }
pkg_setup() { list=( 'a b' c ); table[k]+=+setup; helper() { echo "> helper $*"; }; set -e; shopt -s nullglob; }
src_install() { false; helper "${early:-unset}" "${list[0]}" "${table[k]}" no*match; }
EOS
    same "$(said)" 'helper unset a b global+setup no*match'
}

@test "a phase keeps to its own functions, and the parameters are fixed" {
    failures src_compile <<'EOS'
default_src_install => must only be called in src_install
econf => econf must only be called in src_configure
expatch x => expatch must only be called in src_prepare
exdirectory --allow /opt => must only be called in pkg_setup
DEFAULT_SRC_COMPILE_PARAMS=( x ); default => DEFAULT_SRC_COMPILE_PARAMS was changed in src_compile
EOS
    recipe test/cross-1 <<<'src_install() { :; }; src_compile() { src_install; }'
    run -1 exbuild test/cross
    has 'src_install must only be called in src_install'
}

@test "a missing WORK names what was unpacked" {
    sources <<<': >x'
    recipe test/pkg-2 <<<'DOWNLOADS=https://example.org/pkg-1.2.tar.gz'
    run -1 exbuild --offline test/pkg
    has 'WORK=/exbuild/work/pkg-2 does not exist'
    has 'unpacked there: pkg-1.2'
}

@test "exit in a phase is a failure, whatever its status" {
    recipe test/pkg-1 <<<'src_compile() { exit 0; }'
    run -1 exbuild test/pkg
    has 'before the phase was done'
    same "$(find dist -name '*.mpk')" ''
}

@test "programs and libraries are stripped, unless that is restricted" {
    local body='src_install() { echo "int main(void){return 0;}" >m.c; edo cc -g -o m m.c; edo cc -g -c m.c; edo ar rc libm.a m.o; dobin m; dolib.a libm.a; }'
    build <<<"$body"
    has ', stripped' "$(file "$IMAGE/usr/$TRIPLET/bin/m")"
    lacks .debug_info "$(readelf -S "$IMAGE/usr/$TRIPLET/lib/libm.a")"
    has ' T main' "$(nm "$IMAGE/usr/$TRIPLET/lib/libm.a")"
    build <<<"RESTRICT=strip; $body"
    has 'not stripped' "$(file "$IMAGE/usr/$TRIPLET/bin/m")"
}

@test "strip in src_install is an error, but for a question about its version" {
    recipe test/pkg-1 <<<'src_install() { command strip -V || die; keepdir /usr/share/pkg; }'
    exbuild test/pkg
    recipe test/pkg-1 <<<'src_install() { cp /bin/true x; strip x; }'
    run -1 exbuild test/pkg
    has 'strip was run in src_install'
}

@test "a command that is not found fails the build, unless the recipe expects that" {
    recipe test/pkg-1 <<'EOF'
src_install() {
    no_such_helper word
    probe --version 2>/dev/null || x=$(probe 2>&1) || nonfatal probe
    { probe; } &>/dev/null
    insinto /usr/share/pkg; hereins data <<<"$(no_such_tool)"
}
EOF
    run -1 exbuild -f conda test/pkg
    has "pkg-1.exheres-0:3: no_such_helper: command not found in src_install"
    has "pkg-1.exheres-0:6: no_such_tool: command not found"
    has "2 findings"
}

@test "a command that was not found is remembered after --resume" {
    recipe test/pkg-1 <<<'pkg_setup() { no_such_helper; }; src_install() { die; }'
    run -1 exbuild -f conda test/pkg
    sed -i 's|die|keepdir /usr/share/pkg|' packages/test/pkg/*
    run -1 exbuild -f conda --resume test/pkg
    has '[command-not-found]'
}

@test "nothing private is on PATH" {
    build <<<'pkg_setup() { echo "> $(type -P helper)$(type -P helper.sh)."; }'
    same "$(said)" .
}

# SPDX-License-Identifier: GPL-2.0-or-later
# Each rule on a broken recipe and on its mended twin. A test fails on any finding it does not expect.
# shellcheck disable=SC2016,SC1003 # the recipes' text is not for this shell

load ../lib/common
load ../lib/check

setup() {
    common_setup
    expected=()
    twins=0
}

# twin RULE LINE BROKEN MENDED: two recipes with these bodies, whose first line is line 4.
twin() {
    twins=$((twins + 1))
    clean "bad$twins" "$3"
    clean "good$twins" "$4"
    expect "$1" "bad$twins-1:$2"
}

# expect RULE NAME:LINE
expect() {
    expected+=("$2 $1")
}

# in_phase FUNCTION COMMAND: the command is on the body's second line.
in_phase() {
    printf '%s() {\n    %s\n}' "$1" "$2"
}

# twin_in FUNCTION RULE BROKEN MENDED
twin_in() {
    twin "$2" 5 "$(in_phase "$1" "$3")" "$(in_phase "$1" "$4")"
}

# patch_file PATH [HEADER LINE]...
patch_file() {
    put "$1" "${@:2}" '--- a/x' '+++ b/x' '@@ -1 +1 @@' '-Reason: old' '+Reason: new'
}

@test "text" {
    twin tabs 5 $'src_install() {\n\tdefault\n}' $'src_install() {\n    echo "\t"\n    cat <<-END\n\tx \n\tEND\n}'
    twin tabs 5 $'RESTRICT="\n\ttest"' $'DESCRIPTION="\n\ttext \n"'
    twin trailing-space 4 'X=1 ' 'X=1'
    twin indentation 5 $'src_install() {\n  default\n  default\n}' $'src_install() {\n    dobin a \\\n      b\n}'
    twin not-utf8 4 $'# caf\xe9' '# café'
    twin unknown-suppression 4 '# exbuild: disable=tab' '# exbuild: disable=tabs'
    twin unfinished 4 '# TODO(exbuild): name the licence' 'X="# TODO(exbuild): data" # TODO: mine'
    [[ $(exbuild --check "cat/bad$twins") == *"warning: still to do: 'name the licence'"* ]]
    twin encoding 1 $'X=1\r' 'X=1'
    twin final-newline 4 X=1 X=1
    truncate -s -1 "packages/cat/bad$twins/"*
    twin copyright-header 1 X=1 X=1
    sed -i '1s/ 2026.*//' "packages/cat/bad$twins/"*
    twin licence-header 2 X=1 X=1
    sed -i '2s/Public/Purpose/' "packages/cat/bad$twins/"*
    twin licence-header 2 X=1 X=1
    sed -i '2s/GNU.*/LGPLv2/' "packages/cat/bad$twins/"*
    sed -i '2s/GNU.*/GPL v2/' "packages/cat/good$twins/"*
    finds "${expected[@]}"
}

@test "helpers and phases" {
    twin_in src_configure banned-helper 'econf "$(use_enable x)"' 'econf "use_enable x"'
    twin_in src_install banned-helper 'nonfatal dohtml a' 'dodoc -r a'
    twin_in src_install banned-helper 'edo strip a' 'dobin a'
    twin_in src_compile wrong-phase econf emake
    twin_in src_unpack wrong-phase 'expatch a' 'unpack a'
    twin_in src_install wrong-phase default_src_compile default_src_install
    twin wrong-phase 4 default "$(in_phase src_test default)"
    twin wrong-phase 4 'go() { econf; }; src_test() { go; }' 'go() { econf; }; src_configure() { go; }'
    twin early-install 4 'src_compile() { dobin a; }' 'src_install() { dobin a; }'
    twin misspelt-phase 4 'src_instal() { :; }' 'src_install_docs() { :; }'
    twin misspelt-phase 4 'pkg_install() { :; }' 'pkg_install() { :; }; src_install() { pkg_install; }'
    twin_in src_install doubled-image 'dodir "${IMAGE}"/etc' 'dodir /etc'
    finds "${expected[@]}"
}

@test "shell commands" {
    twin_in src_prepare unchecked-command 'rm a' 'edo rm a'
    twin_in src_prepare unchecked-command 'sed -ri s/a/b/ c' 'sed -r s/a/b/ c'
    twin_in src_prepare unchecked-command 'cd a && mv b c' 'cd a && mv b c || die'
    twin_in src_prepare unchecked-command 'if true; then cp a b; fi' 'if ! cp a b; then die; fi'
    twin_in src_prepare unchecked-command 'cat a | patch' 'cat a | patch; assert'
    twin_in src_prepare unchecked-command 'pushd a2>/dev/null' 'rmdir a 2> /dev/null'
    twin_in src_install write-outside-image 'edo cp a /etc/a' 'edo cp /etc/a "${IMAGE}"/etc/a'
    twin_in src_install write-outside-image 'edo install -t /etc a' 'edo ln -s /etc/a b'
    twin_in src_install write-outside-image 'echo >>"${ROOT}"etc/a' 'echo >/dev/null'
    twin_in src_install write-outside-image 'edo sed -i /a/d /etc/a' 'edo sed -i -e /a/d -e /b/d a'
    twin_in src_install write-outside-image '{ :; } >/etc/a' '{ :; } </etc/a'
    twin_in src_prepare unchecked-command 'command /bin/rm a' 'command -v rm'
    twin_in src_install missing-destdir 'emake PREFIX=/usr install' 'emake PREFIX="${IMAGE}"/usr install'
    twin_in src_install missing-destdir 'edo make install' 'DESTDIR=${IMAGE%/} edo make install'
    twin broken-continuation 5 "$(in_phase src_test $'emake \\ \n    a')" "$(in_phase src_test $'emake \\\n    a')"
    finds "${expected[@]}"
}

@test "shell variables" {
    twin ebuild-variable 4 'IUSE=x' 'MY_IUSE=x'
    twin misspelt-default 4 'DEFAULT_SRC_CONFIGURE_PARMS=( a )' 'DEFAULT_SRC_CONFIGURE_PARAMS=( a )'
    twin misspelt-variable 4 'DEPENDANCIES=a/b' 'MY_OPTIONS=x; : "${MY_OPTIONS}"'
    twin misspelt-variable 4 'DEFAULT_TEST_PARAMS=( a )' 'MY_TEST_PARAMS=( a )'
    twin default-in-function 4 'src_test() { DEFAULT_SRC_TEST_PARAMS+=( a ); }' \
        'add() { DEFAULT_SRC_TEST_PARAMS+=( a ); }; add'
    twin_in src_install unquoted-path 'emake DESTDIR=${IMAGE} install' 'emake DESTDIR="${IMAGE}" install'
    twin_in src_install unquoted-path 'echo "$(ls $WORK)"' 'local a=${WORK}; [[ -d ${WORK} ]]'
    twin_in src_install early-name 'edo touch "${D}"/a' 'local D=a; edo touch "${D}"/a'
    finds "${expected[@]}"
}

@test "comments, strings and here-documents raise no rule about shell code" {
    clean quiet '# use x; rm ${IMAGE}/a' 'src_install() {' \
        '    einfo "dohtml a; rm ${IMAGE}' 'econf" '\''cp a /etc $WORK $(use x)'\' \
        '    hereins a <<END' 'use x' 'rm ${IMAGE}/a >/etc/a' 'DEFAULT_SRC_TEST_PARAMS=1' 'END' \
        "    hereins b <<'END'" '$(use x) ${D}' 'END' \
        '    case a in use | rm) : ;; esac' '}'
    finds
}

# twin_exlib RULE BROKEN MENDED: two exlibs, in which NAME is their name, and users of each.
twin_exlib() {
    twins=$((twins + 1))
    clean_exlib "bad$twins" "${2//NAME/bad$twins}"
    clean_exlib "good$twins" "${3//NAME/good$twins}"
    clean "first$twins" "require bad$twins"
    clean "second$twins" "require good$twins bad$twins"
    clean "third$twins" "require good$twins"
    expect "$1" "bad$twins.exlib:3"
}

@test "exlibs" {
    twin_exlib phase-export 'NAME_src_test() { :; }' 'export_exlib_phases src_test; NAME_src_test() { :; }'
    twin_exlib phase-export 'export_exlib_phases src_test' 'export_exlib_phases src_test; eval "NAME_src_test() { :; }"'
    twin_exlib phase-export 'export_exlib_phases test' 'export_exlib_phases'
    twin_exlib exlib-platforms 'PLATFORMS=x86' 'f() { local PLATFORMS=x86; }'
    twin_exlib missing-exlib 'require absent' ': absent'
    finds "${expected[@]}"
}

@test "functions and parameters of exlibs" {
    clean_exlib kiln 'fire() { edo echo "${KILN_PARAMS[@]}" "${KILN_HEAT1}"; }' 'sed() { :; }' 'emake() { :; }'
    clean_exlib oven 'require kiln'
    twin missing-require 4 'src_test() { edo fire; }' 'require oven; src_test() { edo fire; }'
    twin missing-require 4 'src_test() { append-cflags -g; }' 'require flag-o-matic; src_test() { append-cflags -g; }'
    twin missing-require 4 'src_test() { echo "$(fire)"; }' 'fire() { :; }; src_test() { fire; emake; edo sed; }'
    clean perhaps '[[ ${PV} == 1 ]] || require kiln' 'src_test() { [[ ${PV} == 1 ]] || fire; }'
    twin misspelt-variable 4 'require kiln; KILN_PARAM=( a )' 'require kiln; KILN_PARAMS=( a ) KILN_HEAT2=1'
    twin misspelt-variable 4 'require oven; src_test() { KILN_PRAAMS+=( a ); }' 'require oven; export KILN_PARAM=a'
    twin_exlib undeclared-parameter 'myexparam heat=1; f() { exparam haet; }' \
        'myexparam -b hot=true; myexparam all=[ a ]; f() { exparam -b hot; exparam -v x "all[@]"; }'
    finds "${expected[@]}"
    run -0 exbuild --check cat/bad2 cat/bad4
    has 'add: require flag-o-matic'
    has 'did you mean KILN_PARAMS?'
}

@test "a variable that nothing sets" {
    twin unset-variable 4 'MY_SERIES=3; : "${MY_SEREIS}"' 'MY_SERIES=3; : "${MY_SERIES}" "${FROM_OUTSIDE}"'
    twin unset-variable 4 'MY_PN=a; : "${MY_PV}"' 'MY_PN=a; : "${MY_PV:-1}"'
    twin_in src_install unset-variable 'edo touch "${IMGAE}"/a' 'edo touch "${IMAGE}"/a "${FFLAGS}"'
    twin_in src_test unset-variable 'local ONE=1; echo "${ONES}"' 'local ONE=1; read -r ONES; echo "${ONES}"'
    finds "${expected[@]}"
}

@test "addresses that cannot be fetched" {
    local url
    for url in htps://example.org git://example.org example.org https:/example.org https:// \
        https://example..org https://example.org:http https://example,org 'https://example.org/${PV}' \
        https://github.com/a/b/blob/main; do
        twin unfetchable-download 4 "DOWNLOADS='$url/a-1.tar'" "DOWNLOADS='manual: $url/a-1.tar'"
    done
    clean fine 'DOWNLOADS="a-1.tar HTTP://[::1]:80/a-1.tar ftp://me@example.org/a-1.tar file:///a-1.tar' \
        'https://github.com/a/b/releases/download/v1/a-1.tar"'
    finds "${expected[@]}"
}

@test "the slots, options and category of a dependency" {
    clean lib 'SLOT=1 MYOPTIONS="codecs: ( ogg [[ description = [ Ogg ] ]] )"'
    VERSION=2 clean lib SLOT=2
    put exbuild.yaml 'check: {rules: {unpackable-dependency: off}}'
    twin missing-slot 4 'DEPENDENCIES="cat/lib"' 'DEPENDENCIES="cat/lib:2 cat/lib:= cat/lib:* cat/lib[>=2]"'
    twin unknown-dependency-option 4 'DEPENDENCIES="cat/lib:1[ogg]"' 'DEPENDENCIES="cat/lib:*[codecs:ogg][x(+)][y(-)]"'
    twin unknown-dependency-option 4 'DEPENDENCIES="cat/lib:2[codecs:ogg]"' 'DEPENDENCIES="cat/lib:1[codecs:ogg]"'
    twin unknown-package 4 'DEPENDENCIES="dog/lib"' 'DEPENDENCIES="cat/lib:1"'
    finds "${expected[@]}"
    run -0 exbuild --check
    has 'did you mean codecs:ogg?'
    has "no tree has 'dog/lib'; did you mean cat/lib?"

    # A module is named after the library that it wraps.
    mkdir packages/dev-perl
    mv packages/{cat,dev-perl}/lib
    run -0 exbuild --check cat/bad4
    lacks 'did you mean'
}

@test "--portable does not miss what a replaced exlib sets" {
    clean_exlib perl-module 'require site'
    clean_exlib site 'HOMEPAGE=https://example.org'
    clean a 'unset HOMEPAGE' 'require perl-module' DOWNLOADS=a-1.tar 
    clean b 'require flag-o-matic' 'unset HOMEPAGE' DOWNLOADS=b-1.tar
    same "$(findings --portable | grep missing-variable | cut -d: -f1)" b-1
}

@test "sourcing and parsing" {
    twin shell-syntax 5 $'src_test() {\n    echo "a\n}' $'src_test() {\n    echo "a"\n}'
    twin broken-recipe 4 'die no' ': no'
    twin broken-recipe 5 $'DEPENDENCIES="\n    cat/good1[>=]\n"' $'DEPENDENCIES="\n    cat/good1[>=1]\n"'
    twin missing-exlib 4 'require absent' ': absent'
    twin unknown-label 5 $'DEPENDENCIES="\n    biuld: cat/good1\n"' $'DEPENDENCIES="\n    build: cat/good1\n"'
    twin unreadable-file 1 X=1 X=1
    printf '\0' >>"packages/cat/bad$twins/bad$twins-1.exheres-0"
    finds "${expected[@]}"
}

@test "metadata" {
    put licences/GPL-2 text
    put metadata/arch.conf amd64 x86
    twin bad-slot 3 'unset SLOT' 'SLOT=1.2'
    twin missing-variable 3 'SUMMARY=' 'LICENCES= HOMEPAGE= PLATFORMS='
    twin missing-variable 3 'HOMEPAGE= DOWNLOADS=a-1.tar' 'DOWNLOADS=a-1.tar'
    put packages/virtual/v/v-0.exheres-0 "$HEADER" 'SUMMARY=Test SLOT=0 PLATFORMS=amd64'
    twin bad-summary 3 'SUMMARY=${PN}' 'SUMMARY="${PN} is a test"'
    twin bad-homepage 4 'HOMEPAGE=www.example.org' 'HOMEPAGE="https://example.org [[ lang = en ]]"'
    twin bad-platform 4 'PLATFORMS="~amd64,~x86"' 'PLATFORMS="-* ~amd64 x86"'
    twin bad-platform 4 'PLATFORMS=vax' 'PLATFORMS=x86'
    twin unknown-licence 4 'LICENCES="|| ( GPL-2 GPL2 )"' 'LICENCES="|| ( GPL-2 )"'
    twin unknown-restriction 4 'RESTRICT=tests' 'RESTRICT=test'
    finds "${expected[@]}"
}

@test "annotations" {
    twin undescribed-blocker 4 'DEPENDENCIES="!a/b"' 'DEPENDENCIES="( !a/b ) [[ *description = why ]]"'
    twin undescribed-suggestion 5 $'DEPENDENCIES="cat/good1\nsuggestion: cat/good1"' \
        'DEPENDENCIES="suggestion: a/b [[ description = why ]]"'
    twin misspelt-annotation 5 $'DEPENDENCIES="cat/good1 [[\ndescripton = a ]]"' 'DEPENDENCIES="cat/good1 [[ my-key = a ]]"'
    twin bad-annotation 4 'DEPENDENCIES="!a/b [[ description = a resolution = remove ]]"' \
        'DEPENDENCIES="!a/b [[ description = a resolution = manual ]]"'
    finds "${expected[@]}"
}

@test "options" {
    put metadata/options/descriptions/options.conf 'x - An option' 'y - Another'
    put metadata/options/descriptions/g.conf 'a - One of a group' 'b - Another'
    twin undeclared-option 4 'DEPENDENCIES="x? ( cat/good2 )"' 'MYOPTIONS=x DEPENDENCIES="x? ( cat/good2 )"'
    twin undeclared-option 4 'src_test() { option !x; }' 'MYOPTIONS=x; src_test() { option !x; }'
    twin undeclared-option 4 'DEFAULT_SRC_CONFIGURE_OPTION_WITHS=( "x y" )' \
        'MYOPTIONS=x DEFAULT_SRC_CONFIGURE_OPTION_WITHS=( "x y" )'
    twin undeclared-option 4 'MYOPTIONS="g: a [[ requires = [ g: b ] ]]"' 'MYOPTIONS="g: b a [[ requires = [ g: b ] ]]"'
    twin unused-option 4 'MYOPTIONS=x' 'MYOPTIONS=x; src_test() { for o in x; do option "$o"; done; }'
    clean upper 'MYOPTIONS=x TOOL_OPTIONS=( X )'
    twin undescribed-option 4 'MYOPTIONS="g: c"' 'MYOPTIONS="g: c [[ description = [ The third ] ]]"'
    twin unsatisfiable-options 4 \
        'MYOPTIONS="( g: a [[ requires = [ g: b ] ]] b [[ requires = [ g: a ] ]] ) [[ number-selected = exactly-one ]]"' \
        'MYOPTIONS="( g: a [[ requires = [ g: b ] ]] b ) [[ number-selected = exactly-one ]]"'
    finds "${expected[@]}"
}

@test "downloads" {
    put metadata/mirrors.conf 'home https://example.org'
    twin bad-download 4 'DOWNLOADS=https://example.org/1/' 'DOWNLOADS="https://example.org/1/ -> a-1.tar"'
    twin unversioned-download 4 'DOWNLOADS=https://example.org/1/a.tar.bz2' 'DOWNLOADS=https://example.org/a-1.tar.bz2'
    clean icon DOWNLOADS=https://example.org/a.png
    twin unnamed-download 4 'DOWNLOADS=https://example.org/v1.zip' 'DOWNLOADS="https://example.org/v1.zip -> a-1.zip"'
    twin unknown-mirror 4 'DOWNLOADS=mirror://hone/a-1.tar' 'DOWNLOADS=mirror://home/a-1.tar'

    local sum
    sum="1 SHA256 $(printf %064d 0)"
    clean stale DOWNLOADS=a-2.tar
    put packages/cat/stale/Manifest '# A comment' "DIST a-1.tar $sum"
    expect stale-manifest Manifest:1
    expect stale-manifest Manifest:2
    clean damaged DOWNLOADS=a-1.tar
    put packages/cat/damaged/Manifest '' '' 'DIST a-1.tar'
    expect bad-manifest Manifest:3
    clean fresh DOWNLOADS=a-1.tar
    put packages/cat/fresh/Manifest "DIST a-1.tar $sum"
    finds "${expected[@]}"
}

@test "layout" {
    put metadata/categories.conf cat
    clean a 'require used' '[[ ${PV} != scm ]] || require some-${PN}'
    clean_exlib used
    clean_exlib some-a
    clean_exlib spare
    expect unused-exlib spare.exlib:1
    VERSION=1-r0 clean a
    VERSION=1-r1 clean a
    expect equal-versions a-1-r0:1
    cp packages/cat/a/{a-1-r1,b-1}.exheres-0
    cp packages/cat/a/{a-1-r1,a-one}.exheres-0
    cp packages/cat/{a/a-1-r1,c-1}.exheres-0
    expect misnamed-recipe b-1:1
    expect misnamed-recipe a-one:1
    expect misnamed-recipe c-1:1
    clean d
    mkdir packages/dog
    mv packages/{cat,dog}/d
    expect unknown-category d-1:1
    finds "${expected[@]}"
}

@test "files and patches" {
    local fields=('Source: us' 'Upstream: no' 'Reason: a test')
    twin missing-file 5 $'DEFAULT_SRC_PREPARE_PATCHES=(\n"${FILES}"/${PNV}.patch )' \
        'DEFAULT_SRC_PREPARE_PATCHES=( "${FILES}"/${PNV}.patch )'
    patch_file packages/cat/good1/files/good1-1.patch "${fields[@]}"
    twin_in src_install missing-file 'doins "${FILES}"/{a,b}.conf' 'doins "${FILES}"/{a,b}.conf "${FILES}/$(echo c)/d"'
    put packages/cat/bad2/files/a.conf
    put packages/cat/bad2/files/c.conf
    expect unused-file c.conf:1
    put packages/cat/good2/files/a.conf
    put packages/cat/good2/files/c/d
    put packages/cat/good2/files/real.conf
    ln -s real.conf packages/cat/good2/files/b.conf

    clean patched 'DEFAULT_SRC_PREPARE_PATCHES=( "${FILES}"/all )'
    patch_file packages/cat/patched/files/all/bare.patch "${fields[@]::2}"
    expect patch-header bare.patch:1
    patch_file packages/cat/patched/files/all/joint.patch 'Source/Upstream: taken from 2.0' 'Reason: a test'
    patch_file packages/cat/patched/files/all/list.patch 'Upstream, source and reason: see the list'
    patch_file packages/cat/patched/files/all/prose.patch 'Source/Upstream: us' 'The reason: none'
    expect patch-header prose.patch:1
    ln -s absent packages/cat/patched/files/all/link
    expect bad-symlink link:1
    finds "${expected[@]}"
}

@test "dependencies" {
    clean lib SLOT=2
    put exbuild.yaml 'provided: [host/tool]'
    twin unmatched-dependency 4 'DEPENDENCIES="cat/lib[>=2]"' 'DEPENDENCIES="build: || ( cat/lib[>=2] cat/lib )"'
    twin unmatched-dependency 4 'DEPENDENCIES="build: cat/lib:1"' 'DEPENDENCIES="build: cat/lib:2"'
    twin unknown-package 4 'DEPENDENCIES="host/tol"' 'DEPENDENCIES="host/tool"'
    twin dependency-cycle 4 'DEPENDENCIES="build: cat/needs-bad"' 'DEPENDENCIES="post: cat/needs-good"'
    clean needs-bad 'DEPENDENCIES="run: cat/bad4"'
    clean needs-good 'DEPENDENCIES="cat/good4"'
    finds "${expected[@]}"
}

@test "an unknown package is taken for a slip only if it looks like one" {
    clean libfpx
    clean a 'DEPENDENCIES="cat/libvpx cat/libfxp cat/LibFPX cat/lifpx"'
    same "$(exbuild --check --json | jq '.message | endswith("did you mean libfpx?")' | xargs)" 'false true true true'
}

@test "what a missing master might hold is not called unknown" {
    put metadata/layout.conf 'masters = base'
    put metadata/categories.conf dog
    put licences/MIT text
    clean a 'DEPENDENCIES="dog/b" DOWNLOADS=mirror://base/a-1.tar MYOPTIONS="g: x"'
    # The master's own gnu.exlib may do more than the bundled one.
    clean b 'require gnu' 'unset HOMEPAGE' 'src_test() { option g:y; }'
    clean c 'require of-base'
    finds 'c-1:4 missing-master'
    run -0 exbuild --check
    [[ $output == *'rules are off until --repo gives base: '*unknown-licence*unknown-package* ]]
}

@test "packing" {
    clean lib
    twin unpackable-dependency 4 'DEPENDENCIES="!cat/lib[>0.9-r1] [[ description = [ Same files ] resolution = manual ]]"' 'DEPENDENCIES="cat/lib[>=1]"'
    VERSION=1-r1.1 clean odd
    VERSION=1-r1 clean plain
    run findings
    same "$(sort -u <<<"$output")" $'bad1-1:4 unpackable-dependency\nodd-1-r1.1:1 unpackable-name'
}

@test "zpkg components" {
    mkdir "$BATS_TEST_TMPDIR/Thing"
    cd "$BATS_TEST_TMPDIR/Thing"
    touch __init__.py
    printf '%s\n' 'Name: Thing' 'Summary: A thing' >PUBLICATION.cfg
    run -0 exbuild --check --strict .
    printf '%s\n' '# A comment' 'script absent' >SETUP.cfg
    printf '%s\n' 'Colour: red' >>PUBLICATION.cfg
    same "$(findings .)" $'PUBLICATION.cfg:3 doubtful-component\nSETUP.cfg:2 broken-component'
}

@test "every rule has a test here, and its page is current" {
    local rule
    for rule in $(exbuild --check --list-rules --json | jq -r .rule); do
        grep -Eq "(twin|twin_exlib|expect|twin_in \w+|:[0-9]+) $rule\b" "$BATS_TEST_FILENAME" || { echo "$rule has no test"; false; }
    done
    [[ $rule ]]
    exbuild --check --list-rules --verbose | diff "$PROJECT/docs/reference/rules.md" -
}

@test "a dependency that comes from the channels is not unknown" {
    recipe cat/a-1 <<<'DEPENDENCIES="build+run: dev-python/numpy sys-libs/own"'
    put exbuild.yaml 'channels: [lab]' 'names: {sys-libs/own: null}'
    run exbuild --check
    lacks "no tree has 'dev-python/numpy'"
    has "no tree has 'sys-libs/own'"
}

@test "a portable tree may depend on what packages.conf knows" {
    recipe cat/a-1 <<<'DEPENDENCIES="build: sys-devel/make sys-devel/mack"'
    run exbuild --check --portable
    has "'sys-devel/mack"
    lacks "'sys-devel/make'"
    run exbuild --check
    has "'sys-devel/make'"
}

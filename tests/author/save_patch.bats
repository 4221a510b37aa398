# SPDX-License-Identifier: GPL-2.0-or-later
# --save-patch: from the edits in a work folder to a patch.

load ../lib/common

setup() {
    common_setup
    FOLDER=packages/app/tool
    mkdir -p up/tool-1
    printf '%s\n' broken 2 3 4 5 6 7 8 @LATE@ >up/tool-1/input
    echo unused | tee up/tool-1/{obsolete,stamped,script} >/dev/null
    printf 'all:\n\techo built >>stamped\n\tdate >early\n\tgrep fixed input\n\tcat input $(EXTRA) >output\n' >up/tool-1/Makefile
    tar -cf up/tool-1.tar -C up tool-1
    tool ''
}

tool() {
    recipe app/tool-1 <<END
DOWNLOADS=file://$TREE/up/tool-1.tar
$1
src_install() { insinto /usr/share/tool; doins output; }
END
}

fail_then() {
    run -1 exbuild -f conda tool
    exbuild --shell tool <<<"$1"
}

patched() {
    sed -n 's|^diff --git .* [ab]/||p' "$FOLDER/files/$1.patch" | tr -d '"' | xargs
}

@test "edits become a patch that mends the build, without what any make has made" {
    fail_then 'echo more >extra; sed -i.orig s/broken/fixed/ input; sed -i "1i EXTRA=extra" Makefile
        rm obsolete; chmod +x script; ln -s input link; make; echo unused >stamped'
    exbuild --save-patch fix-build tool
    same "$(patched fix-build)" 'Makefile extra input link obsolete script'
    lacks patch-header "$(tolerating 1 exbuild --check tool)"
    exbuild -f conda tool
    has more "$(tar -xOf dist/conda/*/tool-1-0.tar.bz2 share/tool/output)"
}

@test "a file of the sources that make writes again stays out" {
    printf 'all:\n\tgrep fixed input\n\tcp input stamped\n\tcp input output\n' >up/tool-1/Makefile
    tar -cf up/tool-1.tar -C up tool-1
    fail_then 'sed -i s/broken/fixed/ input; make'
    exbuild --save-patch fix tool
    same "$(patched fix)" input
}

@test "edits from before a --resume count, and a second patch holds only what is new" {
    tool 'src_test() { die; }'
    fail_then 'sed -i s/broken/fixed/ input'
    run -1 exbuild -f conda --resume tool
    exbuild --save-patch one tool
    same "$(patched one)" input
    exbuild --shell tool <<<'echo used >script'
    run -1 exbuild --save-patch one tool
    has 'is there already'
    exbuild --save-patch two.patch tool
    same "$(patched two)" script
    has '( "${FILES}"/one.patch "${FILES}"/two.patch )' "$(<"$FOLDER/tool-1.exheres-0")"
}

@test "what src_prepare does after the patches stays out" {
    tool 'src_prepare() { default; edo sed -i s/@LATE@/late/ input; }'
    fail_then 'sed -i s/broken/fixed/ input'
    exbuild --save-patch fix tool
    lacks late "$(<"$FOLDER/files/fix.patch")"
    exbuild -f conda tool
}

@test "the line is printed if the recipe would not apply its list" {
    tool 'src_prepare() { :; }'
    fail_then 'sed -i s/broken/fixed/ input'
    same "$(exbuild --save-patch fix tool)" 'expatch "${FILES}"/fix.patch'
}

@test "the line is printed if the recipe ends in a here-document" {
    printf ': <<END\n' >>"$FOLDER/tool-1.exheres-0"
    before=$(<"$FOLDER/tool-1.exheres-0")
    fail_then 'sed -i s/broken/fixed/ input'
    has 'PATCHES+=( -p1 "${FILES}"/fix.patch )' "$(exbuild --save-patch fix tool)"
    same "$(<"$FOLDER/tool-1.exheres-0")" "$before"
}

@test "edits in a shell count with no build before" {
    exbuild --fetch tool
    exbuild --shell tool <<<'src_unpack; sed -i s/broken/fixed/ "${WORK}"/input'
    exbuild --save-patch fix tool
    exbuild -f conda tool
}

@test "no folder, no edits and a bad name write nothing" {
    run -1 exbuild --save-patch fix tool
    has 'no work folder'
    fail_then :
    run -1 exbuild --save-patch fix tool
    has 'no edits'
    run -2 exbuild --save-patch ../fix tool
    [[ ! -e $FOLDER/files ]]
}

@test "the recipe keeps its line ends and its byte-order mark, or else the line is printed" {
    local file=$FOLDER/tool-1.exheres-0
    tool $'DEFAULT_SRC_PREPARE_PATCHES=(\n)'
    cp "$file" plain
    fail_then 'sed -i s/broken/fixed/ input'
    for save in "tr '\n' '\r'" 'iconv -t UTF-16'; do
        eval "$save" <plain | tee saved >"$file"
        has 'PATCHES+=( -p1 "${FILES}"/fix.patch )' "$(exbuild --save-patch fix tool)"
        cmp saved "$file"
        rm -r "$FOLDER/files"
    done
    sed '1s/^/\xef\xbb\xbf/; s/$/\r/' plain >"$file"
    exbuild --save-patch fix tool
    sed '1s/^/\xef\xbb\xbf/; s|^)|    "${FILES}"/fix.patch\r\n)|; s/$/\r/' plain | cmp - "$file"
    exbuild -f conda tool
}

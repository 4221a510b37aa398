#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# --new: from a URL, an archive or a folder to a recipe that builds.
# shellcheck disable=SC2016,SC2154 # recipes expand their own variables; bats sets stderr

load ../lib/common
load ../lib/server

setup_file() {
    start_servers
}

teardown_file() {
    stop_servers
}

setup() {
    common_setup
    rmdir packages
    SOURCES=$BATS_TEST_TMPDIR/sources
}

# put FILE <TEXT
put() {
    mkdir -p "$(dirname "$SOURCES/$1")"
    cat >"$SOURCES/$1"
}

# zipper FOLDER: a program that links zlib.
zipper() {
    put "$1/main.c" <<<'const char *zlibVersion(void); int main(void) { return !zlibVersion(); }'
}

# drafted SOURCE [OPTION]...: sets RECIPE to the text of the tree's only recipe.
drafted() {
    exbuild --new "$@"
    RECIPE=$(cat packages/*/*/*.exheres-0)
}

# works PATH-IN-IMAGE
works() {
    exbuild --check
    exbuild --offline --all -f conda
    has "$1" "$(tar -tf dist/conda/*/*.tar.bz2)"
}

@test "a URL gives a tree, a recipe with its version as a variable, and a Manifest; it is fetched once" {
    zipper top
    put top/CMakeLists.txt <<'EOF'
cmake_minimum_required(VERSION 3.12)
project(Tool VERSION 0.1 LANGUAGES C
    DESCRIPTION "Does (some) things" HOMEPAGE_URL https://example.org/tool)
find_package(ZLIB 1.2 REQUIRED)
find_package(NoSuchThing QUIET)
add_executable(tool main.c)
target_link_libraries(tool ZLIB::ZLIB)
install(TARGETS tool)
EOF
    cp "$PROJECT/COPYING" "$SOURCES/top"
    mkdir "$SERVER/www/1.2"
    tar -czf "$SERVER/www/1.2/v1.2.tar.gz" -C "$SOURCES" top
    drafted "$WEB/ok/1.2/v1.2.tar.gz"
    has "DOWNLOADS=\"$WEB/ok"'/${PV}/v${PV}.tar.gz -> ${PNV}.tar.gz"' "$RECIPE"
    has 'SUMMARY="Does (some) things"' "$RECIPE"
    has 'LICENCES="GPL-2"' "$RECIPE"
    has 'sys-libs/zlib[>=1.2]' "$RECIPE"
    has 'DIST tool-1.2.tar.gz' "$(<packages/app-misc/tool/Manifest)"
    exbuild --check --strict
    works bin/tool
}

@test "an address of a forge becomes its exlib, which gives that address again" {
    local url expected
    put tool-1.2/Makefile <<<'tool:'
    while read -r url expected; do
        mkdir "$BATS_TEST_TMPDIR/distdir"
        tar -caf "$BATS_TEST_TMPDIR/distdir/${url##*/}" -C "$SOURCES" tool-1.2
        drafted "$url" --offline --distdir "$BATS_TEST_TMPDIR/distdir"
        has "require $expected"$'\n' "$RECIPE"
        [[ $url == *gnu.org* ]] || has "${url/refs\/tags\//}" "$(exbuild --metadata)"
        rm -r packages "$BATS_TEST_TMPDIR/distdir"
    done <<'EOF'
https://github.com/team/tool/archive/refs/tags/v1.2.tar.gz github [ user=team tag=v${PV} ]
https://github.com/team/tool/releases/download/v1.2/tool-1.2.tar.xz github [ user=team release=v${PV} suffix=tar.xz ]
https://gitlab.com/team/tool/-/archive/1.2/tool-1.2.tar.gz gitlab [ user=team ]
https://ftp.gnu.org/gnu/tool/tool-1.2.tar.gz gnu
EOF
}

@test "a folder is kept in the tree without what git ignores, and builds after the tree has moved" {
    zipper work
    put work/meson.build <<'EOF'
project('tool', 'c', version: '2.0-rc1', license: 'BSD-3-Clause')
executable('tool', 'main.c', install: true,
  dependencies: [dependency('zlib'), dependency('threads'), dependency('no-such', required: false)])
EOF
    put work/.gitignore <<<secret
    put work/secret <<<hidden
    git init -q "$SOURCES/work"
    drafted "$SOURCES/work"
    has 'LICENCES="BSD-3"' "$RECIPE"
    lacks no-such "$RECIPE"
    lacks secret "$(tar -tf packages/app-misc/tool/files/tool-2.0_rc1.tar)"
    rm -r "$SOURCES" "$XDG_CACHE_HOME"
    mv "$TREE" "$TREE moved" && cd "$TREE moved"
    works bin/tool
}

@test "autotools without a configure script, named with --as" {
    zipper x
    put x/configure.ac <<'EOF'
AC_INIT([tool], [1.0], [bugs@example.org], [tool], [https://example.org/t])
AM_INIT_AUTOMAKE([foreign])
AC_PROG_CC
AC_CHECK_LIB([z], [zlibVersion])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
EOF
    put x/Makefile.am <<<$'bin_PROGRAMS = tool\ntool_SOURCES = main.c'
    drafted "$SOURCES/x" --as sys-apps/other-3-r1
    [[ -f packages/sys-apps/other/other-3-r1.exheres-0 ]]
    has 'HOMEPAGE="https://example.org/t"' "$RECIPE"
    works bin/tool
}

@test "a makefile gets its own variables, and an installed script its interpreter" {
    put tool-1/tool <<<$'#!/usr/bin/perl\nprint "hi";'
    put tool-1/Makefile <<<$'BINDIR = /usr/local/bin\nall:\ninstall:\n\tinstall -D tool $(BINDIR)/tool'
    drafted "$SOURCES/tool-1"
    has $'run:\n        dev-lang/perl' "$RECIPE"
    works bin/tool
}

@test "a makefile in src, and what the README says unless it is in doubt" {
    zipper tool-1/src
    put tool-1/src/Makefile <<<$'tool: main.o\n\t$(CC) -o $@ main.o -lz -lm'
    put tool-1/README.md <<'EOF'
# tool

- a list of
  several things

**tool** is a [small](x) program.

Two forks: https://github.com/a/tool and https://github.com/b/tool.
EOF
    drafted "$SOURCES/tool-1"
    has 'SUMMARY="A small program"' "$RECIPE"
    has 'HOMEPAGE=""' "$RECIPE"
    works bin/tool
}

@test "Python, with a summary that must stay text" {
    put p/tool.py <<<'def main(): pass'
    put p/setup.py <<'EOF'
from setuptools import setup
setup(name="Tool", version="1.0", py_modules=["tool"], license="MIT",
      description="It's \"$(die a)\" `die b` ${PN} \\",
      install_requires=["six>=1.0", "absent; python_version < '3'"],
      entry_points={"console_scripts": ["tool=tool:main"]})
EOF
    drafted "$SOURCES/p"
    has 'dev-python/six[>=1.0]' "$RECIPE"
    lacks absent "$RECIPE"
    same "$(exbuild --metadata | jq -r .variables.SUMMARY)" "It's"' "$(die a)" `die b` ${PN} '\\
    works bin/tool
}

@test "Perl, with a summary of several lines" {
    put p/lib/A/B.pm <<<'package A::B; 1;'
    put p/Makefile.PL <<<'use ExtUtils::MakeMaker; WriteMakefile(NAME => "A::B", VERSION => "1.5");'
    put p/META.json <<'EOF'
{"meta-spec": {"version": 2}, "name": "A-B", "version": "1.5", "license": ["perl_5"], "abstract": "One\"\ndie two",
 "prereqs": {"runtime": {"requires": {"Carp": 0}}}}
EOF
    drafted "$SOURCES/p"
    has 'SUMMARY="One\" die two"' "$RECIPE"
    lacks Carp "$RECIPE"
    works A/B.pm
}

@test "Cargo" {
    put c/src/main.rs <<<'fn main() {}'
    put c/Cargo.toml <<<$'[package]\nname = "tool"\nversion = "0.3.0"\nlicense = "MIT OR Apache-2.0"'
    drafted "$SOURCES/c"
    has 'LICENCES="|| ( MIT Apache-2.0 )"' "$RECIPE"
    works bin/tool
}

@test "Go, with two programs" {
    put g-1.0/go.mod <<<$'module example.org/tool/v2\ngo 1.18'
    put g-1.0/cmd/one/main.go <<<$'package main\nfunc main() {}'
    put g-1.0/cmd/two/main.go <<<$'package main\nfunc main() {}'
    drafted "$SOURCES/g-1.0"
    has 'require go [ package_path=./cmd/one bin_name=one ]' "$RECIPE"
    has './cmd/two' "$RECIPE"
    exbuild --check
}

@test "no known build system gives a skeleton, which is never overwritten" {
    put '$(die x)/data' <<<1
    ln -s /etc/passwd "$SOURCES/\$(die x)/README"
    tar -cf "$SOURCES/stuff.tar" -C "$SOURCES" '$(die x)'
    run -0 exbuild --new "$SOURCES/stuff.tar"
    has 'no known build system'
    run -0 exbuild --check
    has 'no usable version'
    has 'set SUMMARY'
    run -1 exbuild stuff
    has 'does not yet say what to install'
    echo '# mine' >>packages/app-misc/stuff/stuff-0.exheres-0
    run -1 exbuild --new "$SOURCES/stuff.tar"
    has 'exists already'
    has '# mine' "$(cat packages/app-misc/stuff/stuff-0.exheres-0)"
}

@test "bad input is named, and leaves nothing behind" {
    echo '<!DOCTYPE html><html>Sign in</html>' | tee "$SERVER"/www/page{-1.tar.gz,.html} | put page-1.tar.gz
    put noise-1.tar.gz <<<noise
    for source in "$WEB/ok/page-1.tar.gz" "$WEB/ok/page.html" "$SOURCES/page-1.tar.gz"; do
        run -1 exbuild --new "$source"
        has 'web page'
    done
    run -1 exbuild --new "$SOURCES/noise-1.tar.gz"
    has 'cannot read noise-1.tar.gz'
    run -1 exbuild --new absent.tar.gz
    has 'cannot open absent.tar.gz'
    run -2 exbuild --new "$SOURCES" --as ../x-1
    has 'is not CAT/PKG-VER'
    same "$(ls -A)" ''
}

@test "build files give the same recipe as editors save them, and a summary in another encoding is named" {
    local save file text
    while IFS='|' read -r file text; do
        for save in cat "sed '1s/^/\xef\xbb\xbf/; s/$/\r/'" "tr '\n' '\r'" 'iconv -f UTF-8 -t UTF-16' 'iconv -f UTF-8 -t LATIN1'; do
            rm -rf packages "$SOURCES"
            printf '%b' "$text" | eval "$save" | put "top/$file"
            tar -C "$SOURCES" -cf "$SOURCES/top.tar" top
            drafted "$SOURCES/top.tar"
            [[ -f $(echo packages/*/tool/tool-1.2.exheres-0) ]]
            if [[ $save == *LATIN1 ]]; then
                has "TODO(exbuild): the sources' summary is not UTF-8" "$RECIPE"
            else
                has 'SUMMARY="For the café"' "$RECIPE"
                lacks UTF-8 "$RECIPE"
            fi
        done
    done <<'EOF'
Cargo.toml|[package]\nname = "tool"\nversion = "1.2"\ndescription = "For the café"\n
setup.py|import setuptools\nsetuptools.setup(name="tool", version="1.2", description="For the café")\n
EOF
}

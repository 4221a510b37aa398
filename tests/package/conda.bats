# SPDX-License-Identifier: GPL-2.0-or-later
# What today's conda ecosystem asks of a package: its container, name, version, licence and noarch.

load ../lib/common
load ../lib/pack
load ../lib/install
load ../lib/channel

@test "a .conda can be read as a stream: each header has its member's size and checksum" {
    installs cat/big-1 <<<'head -c 3000000 /dev/urandom >"$usr"/lib/noise; ln -s noise "$usr"/lib/link'
    exbuild -f conda-v2 cat/big
    unzip -tq "$(package conda-v2 big)"
    same "$("$PYTHON" - "$(package conda-v2 big)" <<'PY'
import struct, sys, zlib
stream = open(sys.argv[1], "rb")
while stream.read(4) == b"PK\3\4":
    _, flags, method, _, crc, stored, size, name, extra = struct.unpack("<HHHIIIIHH", stream.read(26))
    print(stream.read(name + extra).decode(), flags, method, stored == size, zlib.crc32(stream.read(size)) == crc)
PY
    )" $'metadata.json 0 0 True True\npkg-big-1-0.tar.zst 0 0 True True\ninfo-big-1-0.tar.zst 0 0 True True'
    with_each "conda $CONDAS" big true
}

@test "names keep to CEP 26" {
    needs pixi
    for name in libx++ gtk+ a_-b; do recipe "cat/$name-1" </dev/null; done
    recipe cat/user-1 <<<'DEPENDENCIES="run: cat/libx++ cat/gtk+ cat/a_-b"'
    exbuild -f conda cat/user
    same "$(solve user)" "a_b-1-0 gtkplus-1-0 libxpp-1-0 user-1-0"
    for name in c++ a--b "$(printf %065d 0)"; do
        echo "names: {cat/user: '$name'}" >exbuild.yaml
        run -1 exbuild -f conda cat/user
        has "cat/user cannot be called '$name' in conda"
    done
}

@test "the licence is an SPDX expression where the names map" {
    recipe cat/p-1 <<<'LICENCES="BSD-3 || ( GPL-2 GPL-3 ) MIT own"'
    exbuild -f conda cat/p
    for member in index about; do
        same "$(member conda p info/$member.json | jq -r .license)" "BSD-3-Clause AND (GPL-2.0-only OR GPL-3.0-only) AND MIT AND own"
    done
}

@test "a version keeps its zeros, with a warning only if one at hand then sorts wrongly" {
    needs pixi
    for version in 2024.11.30 2024.12.06 2024.12.10; do recipe cat/dated-$version </dev/null; done
    run -0 exbuild cat/dated-2024.12.06
    lacks warning
    same "$(packages)" "dated-2024.12.06-0.tar.bz2 dated-2024.12.6-1.egg dated_2024.12.06.mpk"
    same "$(solve 'dated=2024.12.06')" dated-2024.12.06-0
    recipe cat/p-1.09 </dev/null
    exbuild cat/p
    mv packages/cat/p/p-1.{09,1}.exheres-0
    recipe cat/user-1 <<<'DEPENDENCIES="run: cat/p[>=1.05]"'
    run -1 exbuild -f conda,mpk cat/user
    has "1.1 is above 1.09, but not in mpk and conda"
    exbuild -f conda,mpk --accept installer cat/user
    same "$(solve user)" "p-1.1-0 user-1-0"
}

@test "a bound keeps the recipe's spelling, unless the tree has the package" {
    recipe cat/ours-1.1.1w </dev/null
    recipe cat/p-1 <<<'DEPENDENCIES="run: a/openssl[>=1.1.1k] a/certifi[>=2023.07.22] cat/ours[>=1.1.1k]"'
    exbuild -f conda,mpk --no-deps cat/p
    same "$(member conda p info/index.json | jq -c .depends)" '["openssl >=1.1.1k","certifi >=2023.07.22","ours >=1.1.1+3k"]'
    has "openssl (>= 1.1.1k), certifi (>= 2023.07.22), ours (>= 1.1.1-v.k)" "$(member mpk p var/lib/mmpack/metadata/p.pkginfo)"
}

@test "noarch: a package of data suits every machine, and takes the place of its old build" {
    needs pixi
    holds cat/data-1 x
    exbuild -f conda cat/data
    same "$(CONDA_SUBDIR=linux-s390x solve data)" unsolvable
    echo 'noarch: [cat/*]' >exbuild.yaml
    exbuild -f conda cat/data
    same "$(CONDA_SUBDIR=linux-s390x solve data)" data-1-0
    same "$(member conda data info/index.json | jq -c '[.subdir, .noarch, .arch]')" '["noarch","generic",null]'
    indexes_agree
}

@test "noarch: machine code is refused by the name of its file" {
    echo 'noarch: [cat/*]' >exbuild.yaml
    installs cat/program-1 <<<'cp /bin/true "$usr"/bin/yes'
    installs cat/static-1 <<<'edo ${CC} -c -x c /dev/null -o empty.o; edo ${AR} rc "$usr"/lib/libempty.a empty.o'
    run -1 exbuild -k --all
    has "it cannot be noarch, since /usr/$TRIPLET/bin/yes is machine code"
    has "it cannot be noarch, since /usr/$TRIPLET/lib/libempty.a is machine code"
    same "$(packages)" ""
}

imports() {
    same "$("$PREFIX"/bin/hello)" "hello from $PREFIX/lib/python3.99/site-packages/pure.py"
}

@test "noarch: Python modules suit every Python, unless that is the host's" {
    local hosts
    hosts=$(/usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_python_version())')
    TREE=$BATS_TEST_TMPDIR/theirs installs dev-lang/python-3.99 <<'EOF'
        for name in python python3 python3.99; do
            herebin $name <<<"#!/bin/sh"$'\n'"PYTHONPATH=${EXPREFIX}/lib/python3.99/site-packages exec /usr/bin/python3 \"\$@\""
        done
EOF
    exbuild -f conda --accept standard-path --accept missing-command --repo ../theirs --all
    installs cat/pure-1 "DEPENDENCIES='run: dev-lang/python[>=3]' HOSTS=$hosts" <<'EOF'
        insinto /usr/$(exhost --target)/lib/python${HOSTS}/site-packages
        hereins pure.py <<<'print("hello from", __file__)'
        /usr/bin/python3 -m compileall -q "$usr"/lib
        herebin hello <<<"#!/usr/bin/python${HOSTS}"$'\nimport pure'
EOF
    echo 'noarch: [cat/pure]' >exbuild.yaml
    exbuild -f conda cat/pure
    same "$(member conda pure info/index.json | jq -c '[.noarch, .depends]')" '["python",["python >=3"]]'
    same "$(member conda pure info/link.json | jq -r .noarch.type)" python
    same "$(member conda pure info/files | xargs)" "bin/hello site-packages/pure.py"
    has '/python3 "$0"' "$(member conda pure bin/hello)"
    with_each "conda $CONDAS" pure imports
    echo 'provided: [dev-lang/python]' >>exbuild.yaml
    run -0 exbuild -f conda cat/pure
    has "its modules suit every machine, but only Python $hosts, since Python is left to the host"
    same "$(member conda pure info/index.json | jq -c '[.noarch, .depends, .constrains]')" "[\"generic\",[],[\"python $hosts.*\"]]"
}

#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# A tree's metadata/packages.conf, and the tools that an exlib declares.

load ../lib/common
load ../lib/planning
load ../lib/pack
load ../lib/host
load ../lib/small_root

facts() {
    tree_file metadata/packages.conf
}

@test "a tree's probes find a package, and replace exbuild's own key by key" {
    host_program frob <<<'[ "$1" = -V ] && echo "build 7 of 4.2"'
    with_dependencies sys-devel/make-1
    with_dependencies cat/app-1 'post: cat/frobnicator sys-devel/make'
    local own
    own=$(make --version | grep -om1 '[0-9][0-9.]*$')
    same "$(from_host --expose "$HOST" cat/app)" "cat/frobnicator missing null, sys-devel/make found $own"

    # make stays a tool, so the tree's recipe is not built.
    facts <<<$'cat/frobnicator sys-devel/make \\\n  probes: bin:nosuch run:frob,-V # comment'
    same "$(from_host --expose "$HOST" cat/app)" 'cat/frobnicator found 4.2, sys-devel/make found 4.2'
    facts <<<'sys-devel/make role: none'
    same "$(planned --portable cat/app)" 'app-1 sys-devel/make-1'
}

@test "a full name wins over patterns, and an earlier pattern over a later one" {
    local name
    for name in one-a:1.1 two-b:2.2 three:3.3 kit5.1:5.1.9; do
        host_program "${name%:*}" <<<"echo ${name#*:}"
    done
    with_dependencies cat/app-1 'post: site/a site/libb site/libc site/kit[>=5] site/absent'
    facts <<'END'
site/lib*   probes: run:two-{stem}
site/*      guess: run:one-{name} assume: yes
site/libc   probes: run:three
site/kit    probes: run:kit{slot} run:three slots: 5.2 5.1
site/lib*   library: no probes: run:one-a
END
    same "$(from_host --expose "$HOST" cat/app)" "site/a found 1.1, site/libb found 2.2, \
site/libc found 3.3, site/kit[>=5] found 5.1.9, site/absent assumed null"
}

@test "a master's lines count after the tree's own" {
    local master=$BATS_TEST_TMPDIR/master
    mkdir -p "$master"/{packages,metadata}
    echo 'cat/a cat/b role: exherbo' >"$master/metadata/packages.conf"
    facts <<<'cat/b role: none'
    with_dependencies cat/a-1
    with_dependencies cat/b-1
    with_dependencies cat/app-1 'cat/a cat/b'
    same "$(planned --portable --repo "$TREE" --repo "$master" cat/app)" 'b-1 app-1'
}

@test "linked: gives a cross build a build dependency for the target too" {
    local arm=aarch64-unknown-linux-gnu
    with_dependencies cat/headers-1
    with_dependencies cat/app-1 'build: cat/headers'
    run -0 exbuild --plan --target $arm cat/app
    lacks "cat/headers-1@$arm"
    facts <<<'cat/headers linked: yes'
    run -0 exbuild --plan --target $arm cat/app
    has "cat/headers-1@$arm"
}

@test "a bad line is an error with its place" {
    with_dependencies cat/app-1
    local line message
    while IFS='|' read -r line message; do
        facts <<<$'cat/a role: tool\n\n'"$line"
        run -1 exbuild --plan cat/app
        has "metadata/packages.conf:3: "
        has "$message"
    done <<END
cat/b|the line has no key
role: tool|the line has no package
b role: tool|'b' is neither a package nor a key
cat/[ab] role: tool|'cat/[ab]' is neither
cat/b probe: run:b|'probe:' is no key; the keys are role: probes:
cat/b role: tol|'role:' takes one word of: none tool
cat/b role: tool system|'role:' takes one word
cat/b role: tool role: none|'role:' is given twice
cat/a role: system|cat/a has 'role:' in an earlier line too
cat/b probes:|'probes:' takes from 1 to 32 words
cat/b probes: $(echo bin:b{1..33})|'probes:' takes from 1 to 32 words
$(echo c{1..257}/'*') role: tool|more than 256 patterns
cat/b slots: ../x|'../x' is no slot
cat/b probes: exec:b|'exec:b' is no probe
cat/b probes: run:{nam}|'run:{nam}' names no program
cat/b probes: run:,-V|'run:,-V' names no program
cat/b probes: run:a/b|'run:a/b' names no program
cat/b guess: bin:/etc/passwd|'bin:/etc/passwd' names no program
cat/b probes: h:a/../../../etc|names no header
cat/b probes: share:/etc|names no data
cat/b probes: so:a/b|names no library
cat/b probes: perl:a/b|names no Perl module
END
    facts <<<"$(echo c{1..256}/'*') probes: $(echo bin:b{1..32})"
    run -0 exbuild --plan cat/app
}

@test "a tree's probe runs its program only in the sandbox" {
    local mark=$BATS_TEST_TMPDIR/mark
    host_program marker <<<"touch $mark; echo marker 1.5"
    with_dependencies cat/app-1 'post: cat/a cat/marker'
    facts <<<$'cat/a probes: run:marker\ncat/marker role: tool'
    same "$(from_host --expose "$HOST" cat/app)" 'cat/a found 1.5, cat/marker found 1.5'
    same "$(from_host --expose "$HOST" --no-sandbox cat/app)" 'cat/a found null, cat/marker found null'
    [[ ! -e $mark ]]
}

@test "a tree's probe finds no file that a build cannot see" {
    local root=$BATS_TEST_TMPDIR/root
    small_root "$root"
    mkdir -p "$root"/usr/share/open "$root/tmp/hidden"
    touch "$root/usr/share/open/file" "$root/tmp/hidden/file"
    ln -s ../../tmp/hidden "$root/usr/share/link"
    with_dependencies cat/app-1 'post: cat/a cat/b'
    facts <<<$'cat/a probes: share:open/file\ncat/b probes: share:link/file'
    same "$(from_host --root "$root" cat/app)" 'cat/a found null, cat/b missing null'
}

@test "a change of the file reaches cached packages" {
    installs cat/app-1 'DEPENDENCIES="run: cat/frobnicator"' <<<'touch "$usr"/bin/file'
    exbuild --portable -f conda cat/app
    same "$(member conda app info/index.json | jq -c .constrains)" '["frobnicator"]'
    facts <<<'cat/frobnicator role: exherbo'
    run -0 exbuild --portable -f conda cat/app
    has 'cached  cat/app-1'
    same "$(member conda app info/index.json | jq -c '.constrains // []')" '[]'
}

@test "--since takes every package after a change of the file" {
    with_dependencies cat/app-1
    git init -q
    git add .
    git -c user.name=test -c user.email=test@example.org commit -qm start
    same "$(planned --since HEAD)" ''
    facts <<<'cat/a role: tool'
    same "$(planned --since HEAD)" app-1
}

@test "the tools that an exlib declares are in the key, and so are those of one that it stands in for" {
    exlib own <<<$'# exbuild-tools: absent sed\r\n: # exbuild-tools: grep'
    exlib perl-module <<<:
    local name
    for name in own perl-module; do
        installs "cat/$name-1" "require $name" <<<'touch "$usr/lib/${PN}"'
    done
    exbuild -f conda cat/own cat/perl-module
    tools() {
        member conda "$1" info/about.json |
            jq -r '.extra.exheres_provenance.system.toolchain | keys | map(select(IN("grep", "perl", "sed"))) | join(" ")'
    }
    same "$(tools own)" sed
    same "$(tools perl-module)" perl
}

@test "an exlib's tool is a name, and there are at most 32" {
    recipe cat/app-1 <<<'require own'
    exlib own <<<$':\n# exbuild-tools: make /etc/passwd'
    run -1 exbuild --plan cat/app
    has "own.exlib:2: '/etc/passwd' is not the name of a program"
    exlib own <<<"# exbuild-tools: $(echo t{1..32})"$'\n# exbuild-tools: more'
    run -1 exbuild --plan cat/app
    has 'own.exlib:2: the exlib declares more than 32 tools'
}

@test "a module is found with _ for -, with a version A+B, and without python- in its name" {
    host_program pkg-config <<<'case $1 in --list-all) echo libtwo_words ;; --modversion) echo 3.1+4.1 ;; esac'
    with_dependencies cat/app-1 'dev-libs/libtwo-words[>=3.1.4.0] dev-python/python-json'
    same "$(from_host --expose "$HOST" cat/app)" 'dev-libs/libtwo-words[>=3.1.4.0] found 3.1.4.1, dev-python/python-json found null'
}

@test "a program without its headers is refused where they are needed, and else named when the build fails" {
    host_program frob <<<'echo frob 1.0'
    recipe cat/app-1 <<<'DEPENDENCIES="build+run: cat/frob"; src_compile() { die "no frob.h"; }'
    run -1 exbuild --portable --expose "$HOST" cat/app
    has 'the host has no headers of cat/frob'
    facts <<<'cat/frob library: also probes: run:frob h:frob.h'
    run -1 exbuild --portable --plan --expose "$HOST" cat/app
    has "cat/frob (it has the program $HOST/bin/frob, but no header frob.h)"
    with_dependencies cat/app-1 'build: cat/frob'
    same "$(from_host --expose "$HOST" cat/app)" 'cat/frob found 1.0'
}

@test "a program that only the caller's PATH has gets the advice to expose it" {
    host_program frob <<<'echo frob 1.0'
    with_dependencies cat/app-1 'build: cat/frob'
    PATH=$HOST/bin:$PATH run -1 exbuild --portable --plan cat/app
    has "give --expose $HOST;"
}

@test "a merge conflict in a settings file is named, also when only one of its marks is left" {
    with_dependencies cat/app-1
    local file mark
    for file in metadata/packages.conf exbuild.yaml; do
        for mark in '<<<<<<< HEAD' '||||||| base' ======= '>>>>>>> other'; do
            printf '# ours\r\n%s\r\n' "$mark" | tree_file "$file"
            run -1 exbuild --plan cat/app
            has "$file:2: the file has a merge conflict"
        done
        rm "$file"
    done
}

# SPDX-License-Identifier: GPL-2.0-or-later
# variants: which builds the rows give, and which of them a dependent takes.

load ../lib/common

# planned ARGUMENT...: the builds, sorted.
planned() {
    exbuild --plan --json -f conda "$@" | jq -r '.id | sub("cat/"; "")' | LC_ALL=C sort | xargs
}

rows() {
    printf 'variants:\n' >exbuild.yaml
    printf '  %s\n' "$@" >>exbuild.yaml
}

@test "each row is a build, and what does not depend on a choice is built once" {
    recipe cat/base-1 </dev/null
    recipe cat/tool-1 <<<'MYOPTIONS=ssl'
    recipe cat/lib-1 <<<'MYOPTIONS="ssl" DEPENDENCIES="cat/base"'
    recipe cat/mid-1 <<<'DEPENDENCIES="cat/lib"'
    recipe cat/made-1 <<<'DEPENDENCIES="build: cat/tool"'
    recipe cat/app-1 <<<'MYOPTIONS="ssl gui" DEPENDENCIES="cat/mid cat/lib[ssl=]"'
    rows 'cat/*: ["ssl gui", "ssl -gui", "-ssl"]'
    same "$(planned cat/app)" 'app-1@gui_ssl app-1@nossl app-1@ssl_nogui base-1 lib-1@nossl lib-1@ssl mid-1@nossl mid-1@ssl'
    same "$(planned cat/made)" 'made-1 tool-1@ssl'
    same "$(planned cat/app --options -ssl)" 'app-1@nossl base-1 lib-1@nossl mid-1@nossl'
    same "$(planned cat/app --variant ssl_nogui)" 'app-1@ssl_nogui base-1 lib-1@ssl mid-1@ssl'
    same "$(planned cat/mid --variant nossl)" 'base-1 lib-1@nossl mid-1@nossl'
    rows 'cat/app: []' 'cat/*: [ssl, -ssl]'
    same "$(planned cat/app)" 'app-1 base-1 lib-1@nossl mid-1@nossl'
}

@test "a dependent without rows takes the variant that its spec or its own options say" {
    recipe cat/lib-1 <<<'MYOPTIONS=ssl'
    recipe cat/forwards-1 <<<'MYOPTIONS=ssl DEPENDENCIES="cat/lib[ssl=]"'
    recipe cat/asks-1 <<<'DEPENDENCIES="cat/lib cat/lib[-ssl]"'
    recipe cat/any-1 <<<'DEPENDENCIES="cat/lib"'
    recipe cat/both-1 <<<'DEPENDENCIES="cat/any cat/asks"'
    rows 'cat/lib: [ssl, -ssl]'
    same "$(planned cat/forwards)" 'forwards-1 lib-1@nossl'
    same "$(planned cat/asks)" 'asks-1 lib-1@nossl'
    same "$(planned cat/any)" 'any-1 lib-1@ssl'
    run -1 exbuild --plan -f conda cat/both
    has 'give these packages the same rows'
    echo 'options: {cat/forwards: ssl}' >>exbuild.yaml
    same "$(planned cat/forwards)" 'forwards-1 lib-1@ssl'
}

@test "a row for a Python replaces another choice of one, and skips a recipe that rules it out" {
    recipe cat/new-1 <<<'MYOPTIONS="python_abis: ( 3.11 3.12 3.13 ) [[ number-selected = exactly-one ]]"'
    recipe cat/old-1 <<<'MYOPTIONS="python_abis: ( 3.11 3.12 ) [[ number-selected = exactly-one ]]"'
    rows 'cat/*: ["python_abis:3.12", "python_abis:3.13"]'
    echo 'options: {cat/*: "python_abis:3.11"}' >>exbuild.yaml
    same "$(planned --all)" 'new-1@py312 new-1@py313 old-1@py312'
    same "$(planned cat/new --options python_abis:3.13)" 'new-1@py313'
    run -1 exbuild --plan -f conda cat/new --options python_abis:3.11
    has 'no variant of cat/new-1 suits --options'
    has 'py312, py313'
}

@test "a bad row is an error with its line" {
    recipe cat/p-1 <<<'MYOPTIONS="ssl ( a: x ) ( b: x )"'
    local row message
    while IFS='|' read -r row message; do
        rows 'cat/*:' '- ssl' '- a:x' "- $row"
        run ! exbuild --plan -f conda cat/p
        has 'exbuild.yaml:5'
        has "$message"
    done <<'EOF'
ssl -a:x|chooses the same as one on line 3
sssl|did you mean ssl?
b:x -b:x|both on and off
b:x|would both be called x
a,b|is not an option choice
(b:x)|only a profile can lock
build_options:recommended_tests|makes no variant
[a, b]|expected text
EOF
}

@test "an entry has at most 1000 rows and 256 options" {
    recipe cat/p-1 </dev/null
    rows "cat/other: [$(printf '%s, ' a{1..40}\ b{1..25})]"
    exbuild --plan -f conda cat/p
    rows "cat/other: [$(printf '%s, ' a{1..40}\ b{1..25}) c]"
    run -1 exbuild --plan -f conda cat/p
    has 'exbuild.yaml:2: the entry has more than 1000 rows'
    rows "cat/other: [$(echo a{1..257})]"
    run -1 exbuild --plan -f conda cat/p
    has 'exbuild.yaml:2: the rows name more than 256 options'
}

@test "mpk and egg are refused before anything is built" {
    recipe cat/base-1 <<<'src_install() { die built; }'
    recipe cat/p-1 <<<'MYOPTIONS=ssl DEPENDENCIES=cat/base'
    rows 'cat/p: [ssl, -ssl]'
    for format in mpk egg; do
        run -1 exbuild -f "conda,$format" cat/p
        has "$format packages cannot"
        has 'give -f conda'
        lacks 'building cat/base'
    done
}

@test "hints, reports and GitLab's jobs name the variant" {
    recipe cat/lib-1 <<<'MYOPTIONS=ssl'
    recipe cat/p-1 <<<'MYOPTIONS=ssl DEPENDENCIES=cat/lib; src_compile() { option ssl || die; }; pkg_info() { echo "with $(option ssl on off)"; }'
    rows 'cat/p: [ssl, -ssl]'
    run -0 exbuild --plan --pipeline gitlab -f conda cat/p
    has 'cat/p-1@nossl'
    has --variant=nossl
    run -1 exbuild --keep-going -f conda cat/p
    has 'cat/p-1@nossl failed'
    grep -q -- '--shell cat/p-1 .*--variant=nossl' <<<"$output"
    has 'cat/p-1@ssl' "$(<dist/junit.xml)"
    run -2 exbuild --run info cat/p
    has 'give --variant with one of: ssl, nossl'
    run -0 exbuild --run info cat/p --variant nossl
    has 'with off'
    run -1 exbuild --run info cat/p --variant tls
    has 'no variant of cat/p-1 suits --variant'
}

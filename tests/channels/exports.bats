# SPDX-License-Identifier: GPL-2.0-or-later
# The run_exports of locked packages.

load ../lib/common
load ../lib/pack
load ../lib/install
load ../lib/locked

setup() {
    common_setup
    needs_micromamba
    printf 'channels: [lab]\ntoolchain: host\nnoarch: [cat/pure]\n' >exbuild.yaml
}

# exporter NAME JSON
exporter() {
    publish "$1" 1 <<<"mkdir bin; : >bin/$1; echo '$2' >info/run_exports.json"
}

field() {
    member conda "$1" info/index.json | jq -r ".$2 // [] | sort | join(\"; \")"
}

@test "a tool gives its strong exports, a noarch package gets those for its kind, and constraints stay constraints" {
    exporter maker '{"weak": ["maker 1"], "strong": ["__cuda >=12"], "weak_constrains": ["a <1"], "strong_constrains": ["b >=2"]}'
    exporter base '{"weak": ["base >=1,<2"], "noarch": ["base >=1"], "weak_constrains": ["b <3", "mpi * mpich"]}'
    for name in plain pure; do
        installs "cat/$name-1" "DEPENDENCIES='build: app/maker build+run: app/base'" <<<"dodir /usr/share; : >\"\${IMAGE}\"usr/share/$name"
    done
    on_channels --channel ../lab -f conda --all
    same "$(field plain depends)" '__cuda >=12; base >=1,<2'
    same "$(field plain constrains)" 'b <3,>=2; mpi * mpich'
    same "$(tar -xOf dist/conda/noarch/pure-*.bz2 info/index.json | jq -c '[.depends, .constrains]')" '[["base >=1"],null]'
}

@test "an export that the lock does not give is a dependency for conda, and refuses the other formats" {
    exporter base '["base-abi 1.*"]'
    installs cat/plain-1 "DEPENDENCIES='build+run: app/base'" <<<'herebin plain <<<"#!/bin/sh"'
    on_channels --channel ../lab -f conda --all
    same "$(field plain depends)" 'base; base-abi 1.*'
    run -1 on_channels --channel ../lab -f egg --all
    has 'exports base-abi, which is not locked, and so cannot be packed as egg'
}

@test "an export that exbuild cannot pass on fails the build" {
    exporter base '["other::base-abi 1.*"]'
    installs cat/plain-1 "DEPENDENCIES='build+run: app/base'" <<<'herebin plain <<<"#!/bin/sh"'
    run -1 on_channels --channel ../lab -f conda --all
    has "the channel's base exports 'other::base-abi 1.*'"
}

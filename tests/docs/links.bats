#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The links between the manual's pages.
# shellcheck disable=SC2016 # the backticks are Markdown's

load ../lib/common

setup() {
    common_setup
    cd "$PROJECT" || return
}

# prose PAGE: without its fenced blocks.
prose() {
    sed '/^ *```/,/^ *```/d' "$1"
}

# links PAGE: those that lead to no other site.
links() {
    prose "$1" | sed 's/`[^`]*`//g' | grep -o '](\([^)]*\))' | sed -E 's/^..(.*).$/\1/; /^[a-z]+:/d'
}

# anchors PAGE: of its headings, as GitHub spells them.
anchors() {
    prose "$1" | sed -En '/^#+ /{ s///; s/\]\([^)]*\)//g; s/[^[:alnum:]_ -]//g; s/ /-/g; s/.*/\L&/p }'
}

@test "every link leads to a file, and to a heading of it" {
    local page link file broken=''
    local -A headings
    for page in ./*.md examples/*.md docs/*.md docs/*/*.md; do
        for link in $(links "$page"); do
            file=${page%/*}/${link%%#*}
            [[ $link != '#'* ]] || file=$page
            if [[ -f $file && $link == *'#'* ]]; then
                : "${headings[$file]:= $(anchors "$file" | xargs) }"
                [[ ${headings[$file]} == *" ${link#*#} "* ]] || broken+="$page: $link"$'\n'
            elif [[ ! -e $file ]]; then
                broken+="$page: $link"$'\n'
            fi
        done
    done
    same "$broken" ''
}

@test "the index lists every page" {
    cd docs
    diff <(links README.md | grep -v '^\.\./' | sort -u) <(find . -mindepth 2 -name '*.md' -printf '%P\n' | sort)
}

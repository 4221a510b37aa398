# SPDX-License-Identifier: GPL-2.0-or-later
# The exlibs that say where the sources are, and the exlibs that a tree has itself.

load ../lib/exlibs

# unpacks_as REQUIRE DOWNLOADS FOLDER: app/tool-1.2 names that download, and builds in that folder of it.
unpacks_as() {
    recipe app/tool-1.2 <<<"require $1"$'\nsrc_install() { dobin tool; }'
    same "$(metadata app/tool-1.2 DOWNLOADS)" "$2"
    archive "${2##*[/ ]}" "$3" <<<$'-- tool --\n#!/bin/sh\necho '"$3"
    build app/tool-1.2
    same "$("$USR/bin/tool")" "$3"
}

@test "github: a tag, a commit and a release" {
    local site=https://github.com commit=0123456789abcdef0123456789abcdef01234567
    unpacks_as github "$site/tool/tool/archive/1.2.tar.gz -> tool-1.2.tar.gz" tool-1.2
    unpacks_as 'github [ user=team project=kit tag=v${PV} ]' \
        "$site/team/kit/archive/v1.2.tar.gz -> tool-1.2.tar.gz" kit-1.2
    same "$(metadata app/tool-1.2 HOMEPAGE)" "$site/team/kit"
    same "$(metadata app/tool-1.2 REMOTE_IDS)" github:team/kit
    unpacks_as "github [ rev=$commit ]" "$site/tool/tool/archive/$commit.tar.gz -> tool-$commit.tar.gz" "tool-$commit"
    unpacks_as 'github [ release=v${PV} suffix=tar.xz ]' "$site/tool/tool/releases/download/v1.2/tool-1.2.tar.xz" tool-1.2
}

@test "github: an scm version has no download, and needs git" {
    recipe app/tool-scm <<<'require github [ user=team branch=next ]; SUMMARY="${SCM_REPOSITORY} ${SCM_BRANCH}"'
    same "$(metadata app/tool-scm SUMMARY)" 'https://github.com/team/tool.git next'
    has dev-scm/git "$(metadata app/tool-scm DEPENDENCIES)"
    lacks github.com "$(metadata app/tool-scm DOWNLOADS)"
}

@test "gitlab: a tag, on any server" {
    unpacks_as 'gitlab [ user=team tag=v${PV} ]' \
        'https://gitlab.com/team/tool/-/archive/v1.2/tool-v1.2.tar.gz -> tool-1.2.tar.gz' tool-v1.2
    unpacks_as 'gitlab [ prefix=https://example.org/ suffix=tar.bz2 new_download_scheme=true ]' \
        'https://example.org/tool/tool/-/archive/1.2/tool-1.2.tar.bz2 -> tool-1.2.tar.bz2' tool-1.2
}

@test "gnu: a release and a test release" {
    unpacks_as gnu mirror://gnu/tool/tool-1.2.tar.gz tool-1.2
    unpacks_as 'gnu [ alpha=true subdir=old pn=kit suffix=tar.xz ]' mirror://gnu-alpha/kit/old/kit-1.2.tar.xz kit-1.2
}

@test "sourceforge: a project's file" {
    unpacks_as sourceforge mirror://sourceforge/tool/tool-1.2.tar.bz2 tool-1.2
    unpacks_as 'sourceforge [ project=kit suffix=tar.gz ]' mirror://sourceforge/kit/tool-1.2.tar.gz tool-1.2
}

@test "pypi: a source distribution under another name" {
    unpacks_as 'pypi [ pn=Tool_kit ]' mirror://pypi/T/Tool_kit/Tool_kit-1.2.tar.gz Tool_kit-1.2
    same "$(metadata app/tool-1.2 REMOTE_IDS)" pypi:Tool_kit
}

@test "gnome.org: the series of a release, before and since GNOME 40" {
    unpacks_as 'gnome.org [ suffix=tar.xz ]' mirror://gnome/sources/tool/1.2/tool-1.2.tar.xz tool-1.2
    unpacks_as 'gnome.org [ pv=3.20.1 ]' mirror://gnome/sources/tool/3.20/tool-3.20.1.tar.bz2 tool-3.20.1
    unpacks_as 'gnome.org [ pn=kit pv=45.1 ]' mirror://gnome/sources/kit/45/kit-45.1.tar.bz2 kit-45.1
}

@test "launchpad, googlecode and debian-upstream: a release" {
    unpacks_as launchpad https://launchpad.net/tool/1.2/1.2/+download/tool-1.2.tar.gz tool-1.2
    unpacks_as 'launchpad [ project=kit branch=trunk ]' https://launchpad.net/kit/trunk/1.2/+download/tool-1.2.tar.gz tool-1.2
    unpacks_as 'googlecode [ project=kit ]' \
        https://storage.googleapis.com/google-code-archive-downloads/v2/code.google.com/kit/tool-1.2.tar.bz2 tool-1.2
    unpacks_as 'debian-upstream [ debian_pn=libtool debian_pv=${PV}.orig ]' \
        mirror://debian/pool/main/libt/libtool/libtool_1.2.orig.tar.gz tool-1.2
}

@test "a tree's own exlib wins over the bundled one, also where a bundled one requires it" {
    recipe app/tool-scm <<<'require github'
    has dev-scm/git "$(metadata app/tool-scm DEPENDENCIES)"
    exlib scm-git <<'EOF'
export_exlib_phases src_install
scm-git_src_install() { insinto /etc; hereins from <<<"${SCM_REPOSITORY}"; }
EOF
    build app/tool-scm
    same "$(cat "$IMAGE/etc/from")" https://github.com/tool/tool.git
    exlib github <<<'SUMMARY=ours'
    same "$(metadata app/tool-scm SUMMARY)" ours
}

@test "each bundled exlib loads alone, and docs/reference/exlibs.md names it and its parameters" {
    local file name parameter manual
    manual=$(<"$PROJECT/docs/reference/exlibs.md")
    for file in "$PROJECT"/exlibs/!(exbuild-*|zpkg).exlib; do
        name=$(basename "$file" .exlib)
        recipe "app/$name-1" <<<"require $name"
        has "\`$name\`" "$manual"
        while read -r parameter; do
            [[ $manual == *"\`$parameter"[=\`]* ]] || { echo "$name: $parameter is not documented"; return 1; }
        done < <(sed -nE 's/^myexparam (-b )?([a-z0-9_]+).*/\2/p' "$file")
    done
    run -0 exbuild --metadata
    ((${#lines[@]} >= 24))
}

@test "a parameter with a wrong value is an error that names it" {
    local wrong
    for wrong in 'cargo channel=old' 'setup-py import=flit' 'py-pep517 test=tox' 'cmake api=3' \
        'lua whitelist=6' 'php-pecl module=pear' 'qmake slot=qt5'; do
        recipe app/tool-1 <<<"require ${wrong% *} [ ${wrong#* } ]"
        run -1 exbuild --metadata app/tool-1
        has "${wrong#* }"
    done
}

# A tree's exlib of the same name would lack it.
@test "no bundled exlib counts on a private function of one that a tree may replace" {
    local file name user
    for file in "$PROJECT"/exlibs/!(exbuild-*).exlib; do
        while read -r name; do
            while read -r user; do
                [[ $user == "$file" ]] || grep -q "declare -F $name " "$user" || echo "${user##*/}: $name"
            done < <(grep -lE "^[^#]*(^|[^[:alnum:]_{])$name( |;|\$)" "$PROJECT"/exlibs/*.exlib)
        done < <(grep -oE '^_\w+\(\)' "$file" | tr -d '()')
    done >found
    same "$(<found)" ''
}

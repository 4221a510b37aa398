# SPDX-License-Identifier: GPL-2.0-or-later
# Paludis as a peer.

# paludis_set_up TREE PROFILE: writes ./cave, which runs Paludis on that tree as the repository
# "tree", without the network, and with only this folder writable. Fails without Paludis, or
# without root, which it needs to change users.
paludis_set_up() {
    local cave tree profile=${2:-paludis/profile} home=$PWD/paludis
    cave=$(command -v cave) && ((EUID == 0)) || return
    tree=$(realpath "$1")
    mkdir -p "$home"/{.paludis/repositories,root/{db,etc},build,cache,distfiles,profile} "$tree"/{profiles,metadata}
    echo tree >"$tree/profiles/repo_name"
    [[ -f $tree/metadata/categories.conf ]] || ls "$tree/packages" >"$tree/metadata/categories.conf"
    printf 'CHOST="%s-pc-linux-gnu"\n' "$(uname -m)" >"$home/profile/make.defaults"
    printf '%s\n' "world = $home/world" 'distribution = exherbo' >"$home/.paludis/general.conf"
    echo '*/* *' | tee "$home/.paludis/platforms.conf" >"$home/.paludis/licences.conf"
    echo '*/* build_options: -strip -split symbols=preserve' >"$home/.paludis/options.conf"
    printf '%s\n' 'format = e' 'layout = exheres' "location = $tree" "profiles = $(realpath "$profile")" \
        'eapi_when_unknown = exheres-0' 'eapi_when_unspecified = exheres-0' \
        'profile_eapi_when_unspecified = exheres-0' "builddir = $home/build" "distdir = $home/distfiles" \
        "write_cache = $home/cache" 'names_cache = /var/empty' >"$home/.paludis/repositories/tree.conf"
    printf '%s\n' 'format = exndbam' 'name = installed' "location = $home/root/db" "root = $home/root" \
        "builddir = $home/build" >"$home/.paludis/repositories/installed.conf"
    chmod 775 "$home"/{build,distfiles}
    chgrp "$(id -g nobody)" "$home"/{build,distfiles}
    printf '#!/bin/bash\nexec %s "$@"\n' "$(printf '%q ' bwrap --unshare-{net,pid,ipc} --ro-bind / / \
        --dev /dev --proc /proc --perms 1777 --tmpfs /tmp --tmpfs /var/log --dir /var/log/paludis \
        --perms 755 --dir "${PWD%/*}" --bind "$PWD" "$PWD" --setenv PALUDIS_HOME "$home" \
        --setenv PALUDIS_REDUCED_USERNAME nobody "$cave")" >cave
    chmod +x cave
}

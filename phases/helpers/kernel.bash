# SPDX-License-Identifier: GPL-2.0-or-later
# The parts of a kernel's version, such as 6.1.0-13-amd64.

KV_major() { __ex_kernel_number 'major' "$1"; }
KV_minor() { __ex_kernel_number 'minor' "$1"; }
KV_micro() { __ex_kernel_number 'micro' "$1"; }
KV_to_int() { __ex_kernel_number '(major << 16) + (minor << 8) + micro' "$1"; }

# Of the kernel that runs the build.
get_KV() {
    KV_to_int "$(</proc/sys/kernel/osrelease)"
}

# __ex_kernel_number EXPRESSION VERSION: a part that is missing counts as 0.
__ex_kernel_number() {
    [[ $2 =~ ^([0-9]+)(\.([0-9]+)(\.([0-9]+))?)? ]] || return 1
    # shellcheck disable=SC2034
    local major=$((10#${BASH_REMATCH[1]})) minor=$((10#0${BASH_REMATCH[3]})) micro=$((10#0${BASH_REMATCH[5]}))
    echo "$(($1))"
}

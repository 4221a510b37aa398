# SPDX-License-Identifier: GPL-2.0-or-later
# Planning grows linearly: --plan --all over 10,000 packages beside 1,000, with the metadata cached.

# generate FOLDER COUNT: each package needs up to three earlier ones, so diamonds abound.
generate() {
    local i needs folders=()

    for ((i = 0; i < $2; i++)); do
        folders+=("$1/packages/cat$((i % 100))/pkg$i")
    done
    mkdir -p "${folders[@]}"
    for ((i = 0; i < $2; i++)); do
        needs=
        ((i < 1)) || needs+=" cat$((i / 2 % 100))/pkg$((i / 2))[>=1]"
        ((i < 3)) || needs+=" || ( host/tool cat$((i / 3 % 100))/pkg$((i / 3)) )"
        ((i < 7)) || needs+=" build: cat$(((i - 7) % 100))/pkg$((i - 7))"
        printf 'SUMMARY=s SLOT=0 PLATFORMS=amd64 LICENCES=MIT MYOPTIONS=doc\nDEPENDENCIES="%s"\n' \
            "$needs" >"${folders[i]}/pkg$i-1.exheres-0"
    done
}

declare -A taken memory
for count in 1000 10000; do
    generate "tree$count" "$count"
    plan=("$EXBUILD" --plan --all --json --repo "tree$count" --cache-dir "cache$count")
    (($("${plan[@]}" | grep -c '"action"') == count))
    taken[$count]=$(seconds 7 "${plan[*]@Q}")
    memory[$count]=$(peak_mib "${plan[@]}")
done

row 'plan 10,000 packages / 1,000: time' "$(ratio "${taken[10000]}" "${taken[1000]}")" '<= 12' \
    "$(printf '%.2f s, %.3f s' "${taken[10000]}" "${taken[1000]}")"
row 'plan 10,000 packages / 1,000: memory' "$(ratio "${memory[10000]}" "${memory[1000]}")" '<= 12' \
    "${memory[10000]} MiB, ${memory[1000]} MiB"

one=("$EXBUILD" --plan cat0/pkg0)
small=$(seconds 20 "${one[*]@Q} --repo tree1000 --cache-dir cache1000")
large=$(seconds 20 "${one[*]@Q} --repo tree10000 --cache-dir cache10000")
row 'plan one package among 10,000 / 1,000: time' "$(ratio "$large" "$small")" '<= 1.5' \
    "$(printf '%.4f s, %.4f s' "$large" "$small")"

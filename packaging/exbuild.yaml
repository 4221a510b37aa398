# exbuild's own package, which `./dev channel` builds.
channels: [conda-forge]
glibc: "2.28"

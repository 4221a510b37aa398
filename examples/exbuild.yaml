# A finding fails a build. To overrule one that is wrong, write:
# accept:
#   cat/pkg: [standard-path]

# What the recipes may take from the host without a remark.
provided:
  - app-arch/bzip2
  - app-arch/libarchive
  - app-arch/zstd
  - app-doc/scdoc
  - app-shells/bash
  - dev-lang/perl
  - dev-lang/python
  - dev-libs/jansson
  - dev-libs/libyaml
  - dev-libs/openssl
  - dev-libs/uthash
  - dev-python/build
  - dev-python/installer
  - dev-python/setuptools
  - dev-util/elfutils
  - net-misc/curl
  - sys-devel/autoconf
  - sys-devel/automake
  - sys-devel/bison
  - sys-devel/cmake
  - sys-devel/flex
  - sys-devel/libtool
  - sys-devel/meson
  - sys-devel/ninja
  - sys-libs/libseccomp
  - sys-libs/zlib
  - virtual/pkg-config

// SPDX-License-Identifier: GPL-2.0-or-later
// The kinds of finding about a package, as --accept and exbuild.yaml name them.
// docs/explanation/verifying.md explains each.
#pragma once

// These leave the package working, so they fail a build only with --strict.
#define MILD_FINDINGS "setuid untried verify"

// These may come up only while a package is written.
#define FORMAT_FINDINGS "breaks-update file-clash install-phase installer"

#define FINDING_KINDS                                                                          \
	"breaks-update broken-program build-dependency build-path command-not-found "          \
	"dropped-relation empty "                                                              \
	"executable-stack file-clash install-phase installer lib64 long-path missing-command " \
	"missing-interpreter missing-library missing-module missing-symbol native-cpu "        \
	"nothing-built python-metadata sandbox-path sandbox-tool sealed-prefix shared-index "  \
	"standard-path wrong-machine " MILD_FINDINGS

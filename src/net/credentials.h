// SPDX-License-Identifier: GPL-2.0-or-later
// What the caller's environment says about who we are and whom we trust.
#pragma once

#include "util/error.h"

#define REMOTE_TOKEN_VARIABLE "EXBUILD_REMOTE_TOKEN"
#define REMOTE_REGION_VARIABLE "EXBUILD_REMOTE_REGION"
#define MIRRORS_VARIABLE "EXBUILD_MIRRORS"
// What says how to reach the network: for every program, for Go, and for Cargo.
#define PROXY_VARIABLES                                                                         \
	"http_proxy https_proxy ftp_proxy all_proxy no_proxy HTTP_PROXY HTTPS_PROXY FTP_PROXY " \
	"ALL_PROXY NO_PROXY"
#define GO_VARIABLES "GOPROXY GONOPROXY GOPRIVATE GOSUMDB GONOSUMDB"
#define CARGO_VARIABLES "ECARGO_REGISTRY"

// For a server of the caller's own. Each may be NULL.
struct credentials {
	const char *token;
	const char *region, *key_id, *secret_key, *session_token; // for a signature of AWS's
};

// The certificate authorities to trust in place of the system's. Each may be NULL.
struct authorities {
	const char *file, *folder;
};

MUST_CHECK struct error *credentials_read(struct arena *arena, struct credentials *credentials);
// For a server that is known to speak S3: the region may come from AWS's variables too.
MUST_CHECK struct error *credentials_read_aws(struct arena *arena, struct credentials *credentials);
// The address of "BUCKET/PATH", at the endpoint that AWS's variables name.
NEVER_NULL const char *s3_url(struct arena *arena, const struct credentials *credentials,
                              const char *bucket_and_path);
struct authorities authorities_read(void);
// Makes known (util/secret.h) the passwords and tokens of the addresses in a text.
void credentials_learn(enum secret_owner owner, const char *source, const char *text);
// The same for every variable of the caller's that exbuild reads or passes on.
void credentials_learn_environment(void);

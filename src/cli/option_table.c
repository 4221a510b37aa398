// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/options.h"
#include "schedule/gitlab_job.h"
#include "syntax/findings.h"
#include "syntax/formats.h"

// Versions of clang-format disagree about a macro that is one list in braces.
// clang-format off
#define HEADING(text)                                  \
	{                                              \
		.type = OPTION_HEADING, .help = (text) \
	}
#define MODE(long_name, arg, mode, ...)                                                        \
	{                                                                                      \
		.name = (long_name), .argument = (arg), .type = OPTION_MODE, .target = (mode), \
		.help = __VA_ARGS__                                                            \
	}
#define OPTION(long_name, arg, kind, field, ...)                                \
	{                                                                       \
		.name = (long_name), .argument = (arg), .type = OPTION_##kind,  \
		.target = offsetof(struct command, field), .help = __VA_ARGS__ \
	}
// clang-format on
#define REPEAT .repeatable = true
#define ONLY(mode) .modes = 1U << MODE_##mode

const struct cli_option cli_options[] = {
	HEADING("Modes (without one, the targets are built and packed)"),
	MODE("check", NULL, MODE_CHECK, "Lint; no target means every recipe and exlib"),
	MODE("new", "SOURCE", MODE_NEW, "Write a recipe for a URL, an archive or a folder"),
	MODE("metadata", NULL, MODE_METADATA,
             "Print metadata as JSON lines; no target means every recipe"),
	MODE("plan", NULL, MODE_PLAN, "Say what would be built, in what order, and why"),
	MODE("fetch", NULL, MODE_FETCH, "Download only"),
	MODE("manifest", NULL, MODE_MANIFEST,
             "Download, and record sizes and checksums in the Manifest"),
	MODE("lock", NULL, MODE_LOCK,
             "Solve the channels' packages again, and rewrite exbuild.lock"),
	MODE("run", "PHASE", MODE_RUN, "Run one phase alone",
             .values = "pretend nofetch info config bad_options"),
	MODE("resume", NULL, MODE_RESUME,
             "Go on from the phase that failed, with the recipe as it is now"),
	MODE("shell", NULL, MODE_SHELL,
             "Open a shell in a failed build's sandbox, with the helpers"),
	MODE("save-patch", "NAME", MODE_SAVE_PATCH,
             "Turn the edits in a failed build's work folder into files/NAME.patch"),
	MODE("bump", "VERSION", MODE_BUMP,
             "Move a recipe to another version, and say which patches no longer apply"),
	MODE("index", "DIR", MODE_INDEX, "Write the repository indexes of an output folder"),
	MODE("gc", NULL, MODE_GC, "Trim the cache"),
	MODE("doctor", NULL, MODE_DOCTOR,
             "Say whether this machine can sandbox and, if not, how to mend it"),
	MODE("help", NULL, MODE_HELP, "Print this help", .letter = 'h'),
	MODE("version", NULL, MODE_VERSION, "Print the version"),
	MODE("generate", "WHAT", MODE_GENERATE, NULL, .values = "man markdown bash zsh"),

	HEADING("Recipes"),
	OPTION("repo", "DIR", PATHS, settings.repos,
               "A recipe tree; repeat it for its masters (default: the tree around the working "
               "directory)",
               REPEAT),
	OPTION("profile", "DIR", PATH, settings.profile, "A profile folder (default: built in)",
               REPEAT),
	OPTION("config", "FILE", PATH, settings.config,
               "Settings (default: exbuild.yaml at the tree's root)", REPEAT),
	OPTION("options", "CHOICES", TEXTS, settings.options,
               "Option choices, such as 'a -b group:c'", REPEAT),
	OPTION("variant", "NAME", TEXTS, settings.variants,
               "Take only this variant of the targets, such as py312"),
	OPTION("portable", NULL, FLAG, settings.portable,
               "The tree was written for Exherbo; make packages for an ordinary host", REPEAT),
	OPTION("channel", "NAME", TEXTS, settings.channels,
               "Take compilers and dependencies from this conda channel too: a name, a URL or a "
               "folder",
               REPEAT),
	OPTION("all", NULL, FLAG, selection.all, "Take the best version of each package and slot"),
	OPTION("since", "GIT-REF", TEXT, selection.since,
               "Take what the changes since that commit affect"),
	OPTION("as", "CAT/PKG-VER", TEXT, as,
               "The name for --new, or for a target that is a zpkg component's folder", REPEAT),

	OPTION("source", "DIR", PATH, settings.source.folder,
               "Build the target from this working copy, in place of its first download",
               .modes = 1U << MODE_BUILD | 1U << MODE_PLAN | 1U << MODE_FETCH | 1U << MODE_RUN |
                        1U << MODE_RESUME | 1U << MODE_SHELL | 1U << MODE_SAVE_PATCH),

	HEADING("Output"),
	OPTION("output", "DIR", PATH, job.store.folder,
               "Where packages, indexes and logs go (default: ./dist)", .letter = 'o', REPEAT),
	OPTION("format", "LIST", LIST, job.store.formats, "What to pack (default: mpk,conda,egg)",
               .values = FORMAT_NAMES, .letter = 'f', REPEAT),
	OPTION("compression", "HOW", TEXT, job.store.compression,
               "How hard to compress packages (default: fast)", .values = "fast best", REPEAT),
	OPTION("ghost", NULL, FLAG, job.store.ghost,
               "Write mpk ghost packages, which describe files but hold none", REPEAT),
	OPTION("release", NULL, FLAG, job.store.release,
               "The output folder is a published channel: never replace a file in it", REPEAT),
	OPTION("publish", "URL", TEXT, job.store.publish,
               "Build as --release does, into this store: a folder, WebDAV or s3://BUCKET/PATH",
               REPEAT),
	OPTION("yank", NULL, FLAG, yank,
               "Take the targets' versions out of a released channel's indexes; their files stay",
               .modes = 1U << MODE_BUILD | 1U << MODE_PLAN),
	OPTION("unyank", NULL, FLAG, unyank, "Put them back",
               .modes = 1U << MODE_BUILD | 1U << MODE_PLAN),
	OPTION("prune", NULL, FLAG, prune,
               "Remove from the output folder what the tree no longer gives",
               .modes = 1U << MODE_BUILD | 1U << MODE_PLAN),
	OPTION("json", NULL, FLAG, json,
               "JSON lines on standard output; all else goes to standard error"),
	OPTION("verbose", NULL, FLAG, job.verbose, "Stream the build log", .letter = 'v'),

	HEADING("Downloads and cache"),
	OPTION("distdir", "DIR", PATH, settings.distdir,
               "Downloads; a file already there is used (default: in the cache)", REPEAT),
	OPTION("cache-dir", "DIR", PATH, settings.cache_dir,
               "Metadata, downloads, work folders and built results (default: "
               "$XDG_CACHE_HOME/exbuild)",
               REPEAT),
	OPTION("mirror", "NAME=URL", TEXTS, settings.mirrors,
               "One more address for mirror://NAME; 'local' is asked for every file", REPEAT),
	OPTION("offline", NULL, FLAG, settings.offline, "Use no network", REPEAT),
	OPTION("remote-cache", "URL", TEXT, job.remote_cache,
               "Take built results from this HTTP server", REPEAT),
	OPTION("remote-cache-write", NULL, FLAG, job.remote_cache_write, "Also send results there",
               REPEAT),
	OPTION("work-dir", "DIR", PATH, job.work_dir,
               "Compile below this folder, such as a node's own disk (default: in the cache)",
               REPEAT),
	OPTION("max-age", "TIME", DURATION, gc.max_age,
               "With --gc: drop what was last used longer ago, such as 30d", ONLY(GC)),
	OPTION("max-size", "SIZE", SIZE, gc.max_size,
               "With --gc: drop the least recently used down to this size, such as 20G", ONLY(GC)),

	HEADING("Building"),
	OPTION("target", "TRIPLET", TEXT, settings.target,
               "Cross-compile for this machine, such as aarch64-unknown-linux-gnu", REPEAT),
	OPTION("no-deps", NULL, FLAG, goal.no_deps, "Build only the targets", REPEAT),
	OPTION("skip-tests", NULL, FLAG, settings.skip_tests, "Leave out src_test and pkg_verify",
               REPEAT),
	OPTION("strict", NULL, FLAG, job.store.strict,
               "Mild findings fail a package too; with --check, warnings do", REPEAT),
	OPTION("accept", "KIND", LIST, settings.accepted,
               "A finding of this kind does not fail a package", .values = FINDING_KINDS, REPEAT),
	OPTION("expensive-tests", NULL, FLAG, settings.expensive_tests, "Add src_test_expensive",
               REPEAT),
	OPTION("no-relocate", NULL, FLAG, settings.no_relocate,
               "Configure for the plain /usr paths", REPEAT),
	OPTION("force", NULL, FLAG, job.force, "Build even if the result is cached"),
	OPTION("jobs", "N", COUNT, settings.jobs,
               "Job slots, shared by all packages and their make (default: all usable cores)",
               .letter = 'j'),
	OPTION("keep-going", NULL, FLAG, farm.keep_going,
               "After a failure, build what does not depend on it", .letter = 'k'),
	OPTION("timeout", "TIME", DURATION, settings.timeout,
               "End a package's build after this time, such as 90m", REPEAT),
	OPTION("ccache", "DIR", PATH, settings.ccache,
               "Compile through ccache, with its cache in this folder", REPEAT),

	HEADING("Sandbox"),
	OPTION("root", "PATH", PATH, settings.system.root.name,
               "Build in this system, not the host's: a folder, a tar archive or an OCI image",
               REPEAT),
	OPTION("expose", "DIR", PATHS, settings.system.exposed,
               "Show one more host folder in the sandbox, read-only", REPEAT),
	OPTION("no-sandbox", NULL, FLAG, settings.system.unconfined, "Run recipes unconfined",
               REPEAT),
	{.name = "limit",
         .argument = "NAME=VALUE",
         .type = OPTION_LIMIT,
         .help = "Change a limit on untrusted input",
         REPEAT},

	HEADING("Farms"),
	OPTION("farm", "KIND", TEXT, farm_kind, "Where packages are built (default: local)",
               .values = "local slurm"),
	OPTION("slurm-partition", "NAME", TEXT, farm.partition, "The partition of each Slurm job"),
	OPTION("slurm-cpus", "N", COUNT, farm.cpus, "The CPUs of each Slurm job"),
	OPTION("slurm-memory", "SIZE", TEXT, farm.memory,
               "The memory of each Slurm job, such as 4G"),
	OPTION("slurm-job", NULL, FLAG, job.slurm_job, NULL),
	OPTION("gitlab-job", "KIND", TEXT, gitlab_job, NULL,
               .values = GITLAB_JOB_PACKAGE " " GITLAB_JOB_LAST),
	OPTION("pipeline", "KIND", TEXT, pipeline, "With --plan: write a child pipeline",
               .values = "gitlab", ONLY(PLAN)),

	HEADING("With --check"),
	OPTION("list-rules", NULL, FLAG, list_rules, "List the rules", ONLY(CHECK)),
	OPTION("explain", "RULE", TEXT, explain, "Say what a rule finds, and how to mend it",
               ONLY(CHECK)),
	OPTION("baseline", "FILE", PATH, baseline, "Leave out the findings that this file lists",
               ONLY(CHECK)),
	OPTION("write-baseline", NULL, FLAG, write_baseline,
               "Write the present findings to the baseline", ONLY(CHECK)),
	OPTION("report", "KIND", TEXT, report, "The form of the findings",
               .values = "text github sarif", ONLY(CHECK)),
	OPTION("fix", NULL, FLAG, fix, "Mend encodings, white space and early variable names",
               ONLY(CHECK)),
	{0},
};

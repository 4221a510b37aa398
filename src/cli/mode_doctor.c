// SPDX-License-Identifier: GPL-2.0-or-later
// --doctor: tries the sandbox on this machine and, if it fails, says how to mend that.
#include "cli/modes.h"

#include "sandbox/sandbox.h"
#include "serial/json.h"
#include "shell/shell.h"
#include "util/process.h"
#include "util/text.h"

#include <stdio.h>
#include <sys/utsname.h>
#include <unistd.h>

// The probe executes nothing, so it cannot tell whether bash and exbuild's modules work inside.
static bool bash_runs(struct arena *arena, const struct system *system,
                      struct sandbox_failure *failure)
{
	const struct workspace workspace = {.system = system, .profile.triplet = ""};
	struct shell shell;
	struct sandbox sandbox;
	autoerror struct error *error = shell_open(arena, &workspace, &shell);

	if (!error)
		error = shell_start(&shell, &sandbox, "-c",
		                    "enable -f \"$EXBUILD_LIB/builtin.so\" __ex && "
		                    "enable -f \"$EXBUILD_LIB/unpack.so\" __ex_unpack && "
		                    "LD_PRELOAD= /bin/sh -c :",
		                    NULL);
	if (error) {
		failure->cause = xstrdup(error_text(arena, error));
		return false;
	}

	int status = sandbox_wait(&sandbox);

	if (status != 0) {
		failure->cause =
			xasprintf("bash %s in the sandbox", process_describe_status(arena, status));
		failure->remedy =
			xstrdup("/bin/sh and its libraries must be under /usr, /bin or /lib;\n"
		                "after an upgrade of bash, build exbuild again");
	}
	return status == 0;
}

static void print_findings(struct arena *arena, const struct system *system,
                           const struct sandbox_failure *failure)
{
	struct utsname kernel;

	if (uname(&kernel) == 0)
		printf("Kernel:  %s %s on %s\n", kernel.sysname, kernel.release, kernel.machine);
	printf("Caller:  uid %u\n", geteuid());
	if (system->root.folder)
		printf("Root:    %s\n", system->root.digest.hex);
	if (!failure->cause) {
		puts("Sandbox: works (namespaces, mounts, system-call filter, changes of user)");
		return;
	}
	printf("Sandbox: does not work\nCause:   %s\n", failure->cause);

	strv lines = text_lines(arena, failure->remedy ? failure->remedy : "");

	vec_each (line, &lines)
		printf("%-9s%s\n", line == lines.v ? "Fix:" : "", *line);
	puts("Until then, --no-sandbox runs recipes that you trust with all your rights.");
}

struct error *mode_doctor(struct arena *arena, const struct command *command, int *status)
{
	CLEANUP(sandbox_failure_free) struct sandbox_failure failure = {0};
	const struct system *system = &command->settings.system;

	if (command->selection.targets.n)
		return error_usage("--doctor takes no target");

	bool works = sandbox_probe(&failure) && bash_runs(arena, system, &failure);

	if (command->json)
		json_print_line(json_pack("{sbsososs*}", "sandbox", works, "cause",
		                          json_text(failure.cause), "remedy",
		                          json_text(failure.remedy), "root",
		                          system->root.folder ? system->root.digest.hex : NULL));
	else
		print_findings(arena, system, &failure);
	*status = works ? 0 : 1;
	return NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "layout.h"

#include "kernel.h"
#include "mount_calls.h"
#include "text.h"

#include <string.h>

// Always the host's, since they describe its network.
static const char *const resolver_settings[] = {"/etc/resolv.conf", "/etc/hosts", "/etc/gai.conf"};

static const struct fixture {
	enum operation_kind kind;
	const char *source;
	const char *target;
} fixtures[] = {
	{OPERATION_PROC, NULL, "/proc"},
	{OPERATION_DEVICE, "/dev/null", "/dev/null"},
	{OPERATION_DEVICE, "/dev/zero", "/dev/zero"},
	{OPERATION_DEVICE, "/dev/full", "/dev/full"},
	{OPERATION_DEVICE, "/dev/random", "/dev/random"},
	{OPERATION_DEVICE, "/dev/urandom", "/dev/urandom"},
	{OPERATION_DEVICE, "/dev/tty", "/dev/tty"},
	{OPERATION_DEVPTS, NULL, "/dev/pts"},
	{OPERATION_LINK, "pts/ptmx", "/dev/ptmx"},
	{OPERATION_LINK, "/proc/self/fd", "/dev/fd"},
	{OPERATION_LINK, "/proc/self/fd/0", "/dev/stdin"},
	{OPERATION_LINK, "/proc/self/fd/1", "/dev/stdout"},
	{OPERATION_LINK, "/proc/self/fd/2", "/dev/stderr"},
	{OPERATION_TMPFS, NULL, "/dev/shm"},
	{OPERATION_TMPFS, NULL, "/tmp"},
	{OPERATION_TMPFS, NULL, "/var/tmp"},
	{OPERATION_LINK, "/proc/self/mounts", "/etc/mtab"},
	{OPERATION_FILE,
         "root:x:0:0:root:/tmp:/bin/bash\n"
         "build:x:1000:1000:build:/tmp:/bin/bash\n"
         "nobody:x:65534:65534:nobody:/:/bin/false\n",
         "/etc/passwd"},
	{OPERATION_FILE, "root:x:0:\nbuild:x:1000:\nnogroup:x:65534:\n", "/etc/group"},
	{OPERATION_FILE, "127.0.0.1 localhost\n::1 localhost\n", "/etc/hosts"},
	{OPERATION_FILE, "passwd: files\ngroup: files\nhosts: files dns\n", "/etc/nsswitch.conf"},
};

static void operation_free(struct operation *operation)
{
	free(operation->source);
	free(operation->target);
	close_keeping_errno(&operation->tree);
}

static bool is_at_or_below(const char *path, const char *folder)
{
	size_t length = strlen(folder);
	return strncmp(path, folder, length) == 0 && (path[length] == '\0' || path[length] == '/');
}

// Drops the operations that a new one at `target` would hide or collide with.
static void remove_covered(struct layout *layout, const char *target)
{
	size_t kept = 0;
	for (size_t i = 0; i < layout->count; i++) {
		if (is_at_or_below(layout->operations[i].target, target)) {
			operation_free(&layout->operations[i]);
		} else {
			layout->operations[kept++] = layout->operations[i];
		}
	}
	layout->count = kept;
}

static struct operation *add(struct layout *layout, enum operation_kind kind, const char *source,
                             const char *target)
{
	if (kind != OPERATION_FOLDER && kind != OPERATION_UNDERLAY) {
		remove_covered(layout, target);
	}
	layout->operations =
		sandbox_resize(layout->operations, layout->count + 1, sizeof *layout->operations);
	struct operation *operation = &layout->operations[layout->count++];
	*operation = (struct operation){
		.kind = kind,
		.source = sandbox_format("%s", source ? source : ""),
		.target = sandbox_format("%s", target),
		.tree = -1,
	};
	return operation;
}

static void add_system_path(void *context, const char *path, const char *link)
{
	struct layout *layout = context;
	if (link) {
		add(layout, OPERATION_LINK, link, path);
	} else {
		add(layout, OPERATION_READ, path, path)->root = layout->root;
	}
}

static enum operation_kind kind_of_mount(enum sandbox_mount_kind kind)
{
	static const enum operation_kind kinds[] = {
		[SANDBOX_READ] = OPERATION_READ,       [SANDBOX_WRITE] = OPERATION_WRITE,
		[SANDBOX_FOLDER] = OPERATION_FOLDER,   [SANDBOX_LINK] = OPERATION_LINK,
		[SANDBOX_FILE] = OPERATION_FILE,       [SANDBOX_UNDERLAY] = OPERATION_UNDERLAY,
		[SANDBOX_OVERLAY] = OPERATION_OVERLAY,
	};
	return kinds[kind];
}

static void forbid_writing(struct layout *layout)
{
	for (size_t i = 0; i < layout->count; i++) {
		enum operation_kind *kind = &layout->operations[i].kind;
		if (*kind == OPERATION_WRITE) {
			*kind = OPERATION_READ;
		} else if (*kind == OPERATION_TMPFS || *kind == OPERATION_DEVPTS) {
			*kind = OPERATION_FOLDER;
		}
	}
}

void sandbox_layout_plan(struct layout *layout, const struct sandbox_policy *policy)
{
	for (size_t i = 0; i < COUNT_OF(fixtures); i++) {
		add(layout, fixtures[i].kind, fixtures[i].source, fixtures[i].target);
	}
	layout->root = policy->root;
	if (!sandbox_system_paths(policy->root, add_system_path, layout)) {
		// Opening it fails again later, where that is reported.
		add(layout, OPERATION_READ, policy->root, "/usr");
	}
	for (size_t i = 0; policy->network && i < COUNT_OF(resolver_settings); i++) {
		if (access(resolver_settings[i], F_OK) == 0) {
			add(layout, OPERATION_READ, resolver_settings[i], resolver_settings[i]);
		}
	}
	for (size_t i = 0; i < policy->mount_count; i++) {
		const struct sandbox_mount *mount = &policy->mounts[i];
		add(layout, kind_of_mount(mount->kind), mount->source, mount->target)->from_policy =
			true;
	}
	if (policy->read_only) {
		forbid_writing(layout);
	}
}

void sandbox_layout_free(struct layout *layout)
{
	for (size_t i = 0; i < layout->count; i++) {
		operation_free(&layout->operations[i]);
	}
	free(layout->operations);
	*layout = (struct layout){0};
}

unsigned operation_attributes(const struct operation *operation)
{
	switch (operation->kind) {
	case OPERATION_READ:
		return MOUNT_ATTR_NOSUID | MOUNT_ATTR_NODEV | MOUNT_ATTR_RDONLY;
	case OPERATION_WRITE:
		return MOUNT_ATTR_NOSUID | MOUNT_ATTR_NODEV;
	case OPERATION_DEVICE:
		return MOUNT_ATTR_NOSUID | MOUNT_ATTR_NOEXEC;
	default:
		return 0;
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "nobody.h"

#include "kernel.h"
#include "mount_calls.h"
#include "text.h"

#include <ftw.h>
#include <linux/magic.h>
#include <sched.h>
#include <stdalign.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <sys/wait.h>

enum {
	WALK_DESCRIPTORS = 16
};

// A user namespace that shows one owner's files as nobody's.
struct id_map {
	uid_t uid;
	gid_t gid;
	int fd;
};

// A container may have no such user.
static bool nobody_exists(void)
{
	FREED char *map = sandbox_read("/proc/self/uid_map");
	char *next = map;
	while (next) {
		unsigned long first = strtoul(next, &next, 10);
		(void)strtoul(next, &next, 10);
		unsigned long count = strtoul(next, &next, 10);
		if (count == 0) {
			return false;
		}
		if (first <= SANDBOX_NOBODY && SANDBOX_NOBODY - first < count) {
			return true;
		}
	}
	// No map means no user namespaces, which a later step explains.
	return true;
}

// /proc belongs to the machine's root, whatever a user namespace calls it.
static bool is_real_root(void)
{
	struct stat status;
	return stat("/proc", &status) < 0 || status.st_uid == 0;
}

static int open_own_proc_folder(void *folder)
{
	*(int *)folder = open("/proc/self", O_PATH | O_CLOEXEC);
	return 0;
}

// Only a process can make a namespace. This one exits at once: its zombie is enough.
static int create_id_map(uid_t uid, gid_t gid)
{
	alignas(max_align_t) char stack[CHILD_STACK_SIZE];
	CLOSED int process = -1;
	pid_t child = clone(open_own_proc_folder, stack + sizeof stack,
	                    CLONE_NEWUSER | CLONE_VM | CLONE_VFORK | CLONE_FILES, &process);
	if (child < 0) {
		return -1;
	}
	int fd = -1;
	if (kernel_write_id_map(process, "uid_map", uid, SANDBOX_NOBODY) &&
	    kernel_write_id_map(process, "gid_map", gid, SANDBOX_NOBODY)) {
		fd = openat(process, "ns/user", O_RDONLY | O_CLOEXEC);
	}
	waitpid(child, NULL, __WALL);
	return fd;
}

// Lets nobody read what the tree's owner can. Not every file system supports this; there the tree
// stays as it is, which is enough when all may read it.
static void show_as_nobodys(int tree, struct id_map *map)
{
	struct stat status;
	if (fstat(tree, &status) < 0 || status.st_uid == SANDBOX_NOBODY) {
		return;
	}
	if (map->fd < 0 || map->uid != status.st_uid || map->gid != status.st_gid) {
		close_keeping_errno(&map->fd);
		*map = (struct id_map){status.st_uid, status.st_gid,
		                       create_id_map(status.st_uid, status.st_gid)};
	}
	if (map->fd >= 0) {
		struct mount_attr change = {.attr_set = MOUNT_ATTR_IDMAP,
		                            .userns_fd = (unsigned)map->fd};
		mount_setattr(tree, "", AT_EMPTY_PATH, &change, sizeof change);
	}
}

static int hand_over_entry(const char *path, const struct stat *status, int type,
                           struct FTW *position)
{
	(void)position;
	// A file with several names may also live outside this folder.
	if (type == FTW_NS || (!S_ISDIR(status->st_mode) && status->st_nlink > 1)) {
		return 0;
	}
	return lchown(path, SANDBOX_NOBODY, SANDBOX_NOBODY);
}

// Writable folders really change owner: through an id map, a build could leave setuid-root files.
// The top goes last, so its owner tells whether all is done.
static bool hand_over(const char *path)
{
	struct stat status;
	FREED char *real = realpath(path, NULL);
	if (!real || stat(real, &status) < 0) {
		return false;
	}
	return status.st_uid == SANDBOX_NOBODY ||
	       nftw(real, hand_over_entry, WALK_DESCRIPTORS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT) == 0;
}

// Opening /dev/stdout checks the pipe's owner.
static void hand_over_pipes(const struct sandbox_policy *policy)
{
	for (size_t i = 0; i < policy->fd_count; i++) {
		struct statfs system;
		int fd = policy->fds[i].outside;
		if (fstatfs(fd, &system) == 0 && system.f_type == PIPEFS_MAGIC &&
		    fchown(fd, SANDBOX_NOBODY, SANDBOX_NOBODY) < 0) {
			return;
		}
	}
}

// Only here can root's full rights open a path. Where a container withholds them, the trees stay
// closed and the supervisor opens them as their owner.
static void open_trees(struct layout *layout)
{
	struct id_map map = {.fd = -1};
	// Leave the caller's other threads some descriptors.
	long most_fds = sysconf(_SC_OPEN_MAX) / 2;
	for (size_t i = 0; i < layout->count; i++) {
		struct operation *operation = &layout->operations[i];
		unsigned attributes = operation_attributes(operation);
		if (!(operation->from_policy || operation->root) || !attributes) {
			continue;
		}
		operation->tree = kernel_clone_tree(operation->root, operation->source, attributes);
		if (operation->tree >= 0 && operation->kind == OPERATION_READ) {
			show_as_nobodys(operation->tree, &map);
		}
		if (operation->tree > most_fds) {
			break;
		}
	}
	close_keeping_errno(&map.fd);
}

struct report nobody_prepare(struct launch *launch)
{
	const struct report ready = {STEP_RUNNING, 0, -1};
	if (geteuid() != 0) {
		return ready;
	}
	if (!nobody_exists()) {
		return is_real_root() ? (struct report){STEP_REAL_ROOT, EINVAL, -1} : ready;
	}
	launch->as_nobody = true;
	for (size_t i = 0; i < launch->layout.count; i++) {
		const struct operation *operation = &launch->layout.operations[i];
		if (operation->kind == OPERATION_WRITE && !hand_over(operation->source)) {
			return (struct report){errno == ENOENT ? STEP_SOURCE : STEP_HAND_OVER,
			                       errno, (int)i};
		}
	}
	hand_over_pipes(launch->policy);
	open_trees(&launch->layout);
	return ready;
}

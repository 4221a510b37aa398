// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes what channels bring: exbuild.lock, micromamba's solution, a package's info/, and match
// specs. The first byte chooses.
#include "fuzz.h"

#include "channel/fetch.h"
#include "channel/install.h"
#include "channel/micromamba.h"
#include "format/conda/conda.h"
#include "format/repository.h"
#include "package/carried.h"
#include "serial/json.h"
#include "util/path.h"
#include "util/str.h"

// What exbuild writes, it reads back as the same.
static void print_and_read(struct arena *arena, const struct lock *lock)
{
	autobuf struct buf text = {0}, again = {0};
	struct lock read;

	lock_print(lock, &text);
	fuzz_write(LOCK_NAME, text.data, text.size);
	ENSURE(!lock_read(arena, fuzz_folder(), &read));
	lock_print(&read, &again);
	ENSURE(streq(text.data, again.data));
}

static void try_lock(struct arena *arena, const char *text)
{
	struct lock lock;

	fuzz_write(LOCK_NAME, text, strlen(text));

	autoerror struct error *error = lock_read(arena, fuzz_folder(), &lock);

	// UTF-16 is refused as a whole.
	if (error)
		ENSURE(error_advice(error) &&
		       (error_place(error).line || (unsigned char)*text >= 0xfe));
	else
		print_and_read(arena, &lock);
}

static void try_solution(struct arena *arena, const char *text)
{
	json_auto_t *answer = json_loads(text, 0, NULL);
	struct solution solution = {"linux-64 glibc 2.28 from lab"};
	struct channels channels = {0};
	struct lock lock = {0};

	vec_push(arena, &channels.list, (struct channel){"lab"});
	vec_push(arena, &lock.solutions, &solution);

	autoerror struct error *error =
		micromamba_read_solution(arena, &channels, answer, &solution.packages);

	if (!error)
		print_and_read(arena, &lock);
}

// Each of the files has the same text.
static void try_info(struct arena *arena, const char *text)
{
	strv names = strv_words(arena, "index paths link run_exports");
	struct locked locked = {"lab", "noarch", "python-3.12-0.conda", "python", "3.12", "0"};
	struct dependency package = {"python", .locked = &locked,
	                             .folder = path_join(arena, fuzz_folder(), "package")};
	const char *prefix = path_join(arena, fuzz_folder(), "prefix");

	vec_each (name, &names)
		fuzz_write(arena_printf(arena, "package/info/%s.json", *name), text, strlen(text));
	fuzz_write("package/python-scripts/a", "#!/opt/old/x\n/opt/old",
	           strlen("#!/opt/old/x\n/opt/old"));

	autoerror struct error *error = locked_check_info(package.folder);

	if (error)
		return;

	strv exports = locked_exports(arena, &package, "weak strong", &(const char *){NULL});

	vec_each (spec, &exports)
		ENSURE(*want_name(arena, *spec) && !strpbrk(*spec, ":/\n"));
	ENSURE(carried_version(arena, &package)->text);
	error = locked_install(&(dependency_list){&package, 1, 1},
	                       &(struct locked_prefix){prefix, "/opt/new", "/n"});
	ENSURE(!folder_remove(prefix));
}

static bool meets(struct arena *arena, const char *version, const char *op, const char *bound)
{
	return conda_meets(arena_printf(arena, "a %s%s", op, bound),
	                   &(struct package_label){version, "0"});
}

// Takes a version, another, and a spec, each on a line.
static void try_match(struct arena *arena, const char *text)
{
	strv lines = strv_split(arena, text, '\n');

	if (lines.n < 3)
		return;

	const char *a = lines.v[0], *b = lines.v[1];
	struct locked locked = {.version = a};

	conda_meets(lines.v[2], &(struct package_label){a, b});
	if (!made_of(a, LETTERS DIGITS "._+!") || !made_of(b, LETTERS DIGITS "._+!") ||
	    !strchr(DIGITS, *a) || !strchr(DIGITS, *b) || ends_with(a, ".") || ends_with(b, "."))
		return;
	ENSURE(meets(arena, a, "==", a) && meets(arena, a, "~=", a));
	ENSURE(meets(arena, a, "<", b) == meets(arena, b, ">", a));
	ENSURE(meets(arena, a, "<", b) != meets(arena, a, ">=", b));
	// Every version of conda's has one in exheres-0's terms.
	ENSURE(version_is_valid(
		carried_version(arena, &(struct dependency){.locked = &locked, .folder = ""})
			->text));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static void (*const parts[])(struct arena *, const char *) = {try_lock, try_solution,
	                                                              try_info, try_match};
	autoarena struct arena arena = {0};

	if (size)
		parts[*data % ARRAY_SIZE(parts)](
			&arena, arena_strndup(&arena, (const char *)data + 1, size - 1));
	return 0;
}

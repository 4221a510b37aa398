// SPDX-License-Identifier: GPL-2.0-or-later
// Reading squeue, with each state that its manual lists.
#include "schedule/slurm/queue.h"
#include "util/str.h"

#include <setjmp.h>

#include <cmocka.h>

static void assert_stage(const char *states, enum slurm_progress progress)
{
	autoarena struct arena arena = {0};
	strv list = strv_words(&arena, states);

	vec_each (state, &list) {
		struct map jobs =
			slurm_parse_list(&arena, arena_printf(&arena, "7|%s||None|\n", *state));
		const struct slurm_job *job = map_get(&jobs, "7");

		assert_int_equal(job->progress, progress);
		assert_int_equal(streq(slurm_describe_end(*state), "was lost"),
		                 progress != SLURM_ENDED);
	}
}

static void only_final_states_end_a_job(void **state)
{
	(void)state;
	assert_stage("BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY "
	             "PREEMPTED TIMEOUT",
	             SLURM_ENDED);
	assert_stage("PENDING RESV_DEL_HOLD REQUEUE_FED REQUEUE_HOLD REQUEUED REVOKED SPECIAL_EXIT "
	             "EXPEDITING",
	             SLURM_WAITING);
	assert_stage("CONFIGURING COMPLETING RUNNING RESIZING SIGNALING STAGE_OUT STOPPED "
	             "SUSPENDED NOT_YET_INVENTED",
	             SLURM_ACTIVE);
}

static void assert_waits(const char *reasons, bool usual, bool endless)
{
	autoarena struct arena arena = {0};
	strv list = strv_words(&arena, reasons);

	vec_each (reason, &list) {
		const struct slurm_job job = {.progress = SLURM_WAITING, .reason = *reason};

		assert_int_equal(slurm_wait_is_usual(&job), usual);
		assert_int_equal(slurm_wait_is_endless(&job), endless);
	}
}

static void only_a_limit_on_the_job_itself_is_endless(void **state)
{
	(void)state;
	assert_waits("None Priority Resources Dependency WaitingForScheduling", true, false);
	assert_waits(
		"QOSMaxJobsPerUserLimit QOSMaxNodePerUserLimit AssocMaxJobsLimit AssocGrpCpuLimit "
		"PartitionDown PartitionNodeLimit JobHeldUser",
		false, false);
	assert_waits("QOSMaxCpuPerJobLimit AssocMaxMemPerNode QOSMaxWallDurationPerJobLimit "
	             "QOSMinMemory PartitionTimeLimit PartitionConfig",
	             false, true);
}

static void other_lines_are_passed_over(void **state)
{
	autoarena struct arena arena = {0};
	struct map jobs =
		slurm_parse_list(&arena, "CLUSTER: far\n\n12|RUNNING|n1|None|a|b\n13|cut");
	const struct slurm_job *job = map_get(&jobs, "12");

	(void)state;
	assert_int_equal(map_size(&jobs), 1);
	assert_string_equal(job->node, "n1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_final_states_end_a_job),
		cmocka_unit_test(only_a_limit_on_the_job_itself_is_endless),
		cmocka_unit_test(other_lines_are_passed_over),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

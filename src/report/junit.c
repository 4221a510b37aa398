// SPDX-License-Identifier: GPL-2.0-or-later
// junit.xml: one test case a package, its category as the class, as CI systems read it.
#include "report/document.h"

static void add_totals(struct document *document)
{
	buf_printf(&document->text,
	           " name=\"exbuild\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\" "
	           "time=\"%.3f\"",
	           document->outcomes.n, document->counts[OUTCOME_FAILED],
	           document->counts[OUTCOME_SKIPPED], document->end - document->start);
}

static void add_case(struct document *document, const struct outcome *outcome)
{
	autoarena struct arena scratch = {0};

	document_add(document, "<testcase classname=\"{}\" name=\"{}\" time=\"{}\">",
	             arena_strndup(&scratch, outcome->id, strcspn(outcome->id, "/")), outcome->id,
	             arena_printf(&scratch, "%.3f", outcome->end - outcome->start));
	if (outcome->status == OUTCOME_FAILED) {
		// GitLab shows only the content, and others only the message.
		document_add(document, "<failure type=\"{}\" message=\"{}\">{}\n", outcome->phase,
		             outcome->reason, outcome->reason);
		document_add_log(document, outcome);
		document_add(document, "</failure>");
	} else if (outcome->status == OUTCOME_SKIPPED) {
		document_add(document, "<skipped message=\"{}\"/>", outcome->reason);
	}
	document_add(document, "<system-out>{}: {}\n", outcome_status_name(outcome->status),
	             outcome->reason);
	if (outcome->untested)
		document_add(document, "untested: {}\n", outcome->untested);
	if (outcome->node)
		document_add(document, "node: {}\n", outcome->node);
	if (outcome->log)
		document_add(document, "log: {}\n",
		             document_path(&scratch, document, outcome->log));
	vec_each (path, &outcome->packages)
		document_add(document, "package: {}\n", document_path(&scratch, document, *path));
	document_add(document, "</system-out></testcase>\n");
}

void junit_render(struct document *document)
{
	autoarena struct arena scratch = {0};

	document_add(document, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites");
	add_totals(document);
	document_add(document, ">\n<testsuite");
	add_totals(document);
	document_add(document, " timestamp=\"{}\">\n",
	             document_date(&scratch, document, "%Y-%m-%dT%H:%M:%S"));
	vec_each (outcome, &document->outcomes)
		add_case(document, *outcome);
	document_add(document, "</testsuite>\n</testsuites>\n");
}

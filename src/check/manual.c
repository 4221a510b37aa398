// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/manual.h"

#include "serial/json.h"
#include "util/str.h"

#include <stdio.h>

static void print_paragraph(const char *text, size_t width)
{
	autoarena struct arena arena = {0};
	strv words = strv_words(&arena, text);
	size_t column = 0;
	vec_each (word, &words) {
		// In Markdown, a line that starts with one of these would start a list or a
		// heading.
		bool breaks =
			column && column + 1 + strlen(*word) > width && !strchr("#-+*>", **word);
		printf("%s%s", breaks ? "\n" : column ? " " : "", *word);
		column = (breaks || !column ? 0 : column + 1) + strlen(*word);
	}
	putchar('\n');
}

void manual_list(void)
{
	autoarena struct arena arena = {0};
	rule_list rules = rules_all(&arena);
	vec_each (rule, &rules)
		printf("%-23s %-8s %s\n", (*rule)->name, severity_name((*rule)->severity),
		       (*rule)->summary);
}

void manual_explain(const struct rule *rule)
{
	printf("%s (%s%s): %s\n\n", rule->name, severity_name(rule->severity),
	       rule->fixable ? ", mended by --fix" : "", rule->summary);
	print_paragraph(rule->explanation, 80);
	printf("\nTo silence it in one place: # exbuild: disable=%s\n", rule->name);
}

void manual_json(const struct rule *rule)
{
	json_print_line(json_pack("{ss ss sb ss ss}", "rule", rule->name, "severity",
	                          severity_name(rule->severity), "fixable", rule->fixable,
	                          "summary", rule->summary, "explanation", rule->explanation));
}

void manual_page(void)
{
	autoarena struct arena arena = {0};
	puts("# The rules of `exbuild --check`\n\n"
	     "[Checking recipes](../guides/check.md) says how to run the linter, and how to "
	     "silence a rule "
	     "or change its severity. The [glossary](glossary.md) explains the words.\n"
	     "`exbuild --check --list-rules --verbose` prints this page.");
	for (const struct rule_family *const *family = families; *family; family++) {
		printf("\n## %s\n", (*family)->title);
		for (size_t i = 0; i < (*family)->count; i++) {
			const struct rule *rule = &(*family)->rules[i];
			printf("\n### %s\n\n", rule->name);
			print_paragraph(arena_printf(&arena, "**%s**%s. %s. %s",
			                             severity_name(rule->severity),
			                             rule->fixable ? ", mended by `--fix`" : "",
			                             rule->summary, rule->explanation),
			                100);
		}
	}
}

// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <string.h>

#include "binderctl.h"
#include "finding.h"

static struct finding {
	struct finding *next;
	const char *cause;
	unsigned int call;
	pid_t pid, peer;
	char *text;
} * findings, *doubted;

bool doubt_findings(void)
{
	while (doubted) {
		struct finding *next = doubted->next;

		free(doubted->text);
		free(doubted);
		doubted = next;
	}
	doubted = findings;
	findings = NULL;
	return doubted;
}

static bool was_doubted(const char *cause, unsigned int call, pid_t pid)
{
	for (const struct finding *finding = doubted; finding; finding = finding->next)
		if (finding->call == call && finding->pid == pid && !strcmp(finding->cause, cause))
			return true;
	return false;
}

void add_finding(const char *cause, unsigned int call, pid_t pid, pid_t peer, const char *format,
		 ...)
{
	struct finding **link = &findings;
	va_list arguments;
	char *text;

	if (doubted && !was_doubted(cause, call, pid))
		return;
	va_start(arguments, format);
	if (vasprintf(&text, format, arguments) < 0)
		require_memory(NULL);
	va_end(arguments);

	while (*link && strcmp((*link)->text, text) != 0)
		link = &(*link)->next;
	if (*link) {
		free(text);
		return;
	}
	*link = require_memory(malloc(sizeof(**link)));
	**link = (struct finding){
		.cause = cause, .call = call, .pid = pid, .peer = peer, .text = text
	};
}

bool print_findings(void)
{
	for (const struct finding *finding = findings; finding; finding = finding->next) {
		if (!options.json) {
			printf("%s%s: %s\n", finding == findings ? "\n" : "", finding->cause,
			       finding->text);
			continue;
		}
		json_open(options.json, NULL, '{');
		json_string(options.json, "cause", finding->cause);
		json_integer(options.json, "pid", finding->pid);
		if (finding->peer)
			json_integer(options.json, "peer", finding->peer);
		json_string(options.json, "text", finding->text);
		json_close(options.json, '}');
	}
	return findings;
}

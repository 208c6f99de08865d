/* SPDX-License-Identifier: MIT */
/* The stream of events from the kernel. A failure here ends the program, and says what to do. */
#ifndef TRACE_SOURCE_H
#define TRACE_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

#include "event.h"

#define EXIT_UNAVAILABLE 5

void source_start(void (*on_event)(const struct event *event), uint32_t buffer_size,
		  bool is_verbose);
/* Passes on the events of the next moment. */
void source_poll(void);
/* Passes on those that are left. Return: how many the kernel had no room for. */
uint64_t source_stop(void);

#endif /* TRACE_SOURCE_H */

/* SPDX-License-Identifier: MIT */
#ifndef TRACE_TOKEN_H
#define TRACE_TOKEN_H

#include <stddef.h>
#include <stdint.h>

/* Finds the interface's name in the first bytes of a request. Gives "" if there is none. */
void read_descriptor(const uint8_t *head, size_t size, char *descriptor, size_t capacity);

#endif /* TRACE_TOKEN_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* The context manager, which knows the last actor to enrol in each slot and is never harmed. */
#ifndef STRESS_REGISTRY_H
#define STRESS_REGISTRY_H

#include "selftests/support/raw/endpoint.h"

/*
 * A call's code is an id. With an object, it enrols that actor. Without, it is answered with the
 * id now in that slot and then its object, or with nothing.
 */
_Noreturn void run_registry(struct endpoint *endpoint);

#endif /* STRESS_REGISTRY_H */

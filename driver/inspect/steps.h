/* SPDX-License-Identifier: GPL-2.0 */
/* Each tracepoint that is fed by a step or a detail of core/events.h switches those on. */
#ifndef BINDERY_STEPS_H
#define BINDERY_STEPS_H

int bindery_want_steps(void);
void bindery_unwant_steps(void);

#endif /* BINDERY_STEPS_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* Where a process begins and ends. This is the top of the core: it knows every object. */
#ifndef BINDERY_PROCESS_LIFETIME_H
#define BINDERY_PROCESS_LIFETIME_H

struct bindery_context;
struct bindery_process;
struct file;

struct bindery_process *bindery_process_open(struct bindery_context *context, struct file *file);
void bindery_process_close(struct bindery_process *proc);

#endif /* BINDERY_PROCESS_LIFETIME_H */

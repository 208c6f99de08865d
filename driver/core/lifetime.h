/* SPDX-License-Identifier: GPL-2.0 */
/* Where processes and threads begin and end. This is the top of the core: it knows every object. */
#ifndef BINDERY_LIFETIME_H
#define BINDERY_LIFETIME_H

struct bindery_context;
struct bindery_process;
struct bindery_thread;
struct file;

struct bindery_process *bindery_process_open(struct bindery_context *context, struct file *file);
void bindery_process_close(struct bindery_process *proc);

struct bindery_thread *bindery_thread_enter(struct bindery_process *proc);
void bindery_thread_exit(struct bindery_thread *thread);

#endif /* BINDERY_LIFETIME_H */

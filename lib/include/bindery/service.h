/* SPDX-License-Identifier: MIT */
/*
 * Finding services by name, through android.os.IServiceManager. A name is 1 to 127 characters of
 * [A-Za-z0-9_./-]. Without a manager, what does not wait fails with DEAD_OBJECT. All fail with
 * BAD_VALUE if a release was named and the manager speaks another.
 */
#ifndef BINDERY_SERVICE_H
#define BINDERY_SERVICE_H

#include <bindery/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * The manager keeps @service until its process dies or the name is taken over. PERMISSION_DENIED
 * if another user has the name. Android's isolated uids find it only with @allow_isolated.
 * Gives a manager that is still starting 5 seconds to appear.
 */
BND_API bnd_status bnd_add_service(bnd_context *context, const char *name, bnd_binder *service,
				   bool allow_isolated);

/*
 * Adds a local object as above. Whatever serves the context then runs @on_idle each time that the
 * service has had clients and has none left. Managers take up to 10 seconds to notice.
 */
typedef void bnd_idle_fn(void *cookie, const char *name);
BND_API bnd_status bnd_add_lazy_service(bnd_context *context, const char *name, bnd_binder *service,
					bool allow_isolated, bnd_idle_fn *on_idle, void *cookie);
/*
 * Gives the name up, after which the process may leave and no client is lost. WOULD_BLOCK if a
 * client has come meanwhile: carry on, and @on_idle will run again. NAME_NOT_FOUND if the service
 * was not added, or has lost its name.
 */
BND_API bnd_status bnd_remove_lazy_service(bnd_context *context, const char *name);

/* Never waits: NAME_NOT_FOUND if there is no such service. */
BND_API bnd_status bnd_check_service(bnd_context *context, const char *name, bnd_binder **service);
/* Waits 5 seconds, as below, before it says NAME_NOT_FOUND. */
BND_API bnd_status bnd_get_service(bnd_context *context, const char *name, bnd_binder **service);
/*
 * Sleeps until the service is added, also if the manager starts late or restarts. TIMED_OUT after
 * @timeout_ms, unless that is BND_FOREVER, or at the thread's deadline. That holds if the manager is
 * stopped or frozen, though it always gets a second to answer. If no other thread is serving the
 * context, this one serves it meanwhile.
 */
#define BND_FOREVER (-1)
BND_API bnd_status bnd_wait_for_service(bnd_context *context, const char *name, int timeout_ms,
					bnd_binder **service);

/* The names, and a NULL after the last. Free them with bnd_names_free(). */
BND_API bnd_status bnd_list_services(bnd_context *context, char ***names);
BND_API void bnd_names_free(char **names);

/* Whether the manager was told to expect the service, running or not. */
BND_API bnd_status bnd_is_declared(bnd_context *context, const char *name, bool *is_declared);

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_SERVICE_H */

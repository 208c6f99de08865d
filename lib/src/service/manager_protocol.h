/* SPDX-License-Identifier: MIT */
/* android.os.IServiceManager, as its client and its server both need it. */
#ifndef BND_SERVICE_MANAGER_PROTOCOL_H
#define BND_SERVICE_MANAGER_PROTOCOL_H

#include <bindery/context.h>

#define BND_MANAGER_DESCRIPTOR "android.os.IServiceManager"
#define BND_CALLBACK_DESCRIPTOR "android.os.IServiceCallback"
#define BND_ON_REGISTRATION 1 /* oneway: a name and a binder */
#define BND_CLIENT_CALLBACK_DESCRIPTOR "android.os.IClientCallback"
#define BND_ON_CLIENTS 1 /* oneway: a service, and whether it has clients */

#define BND_PRIORITY_DEFAULT 8
#define BND_PRIORITY_ALL 15
#define BND_PRIORITY_IS_LAZY (1 << 30) /* so that clients do not cache the service */

enum bnd_manager_method {
	BND_GET_SERVICE,
	BND_GET_SERVICE_2, /* the "2" forms reply with a Service union */
	BND_CHECK_SERVICE,
	BND_CHECK_SERVICE_2,
	BND_ADD_SERVICE,
	BND_LIST_SERVICES,
	BND_REGISTER_FOR_NOTIFICATIONS,
	BND_UNREGISTER_FOR_NOTIFICATIONS,
	BND_IS_DECLARED,
	BND_GET_DECLARED_INSTANCES,
	BND_REGISTER_CLIENT_CALLBACK,
	BND_TRY_UNREGISTER_SERVICE,
	BND_GET_SERVICE_DEBUG_INFO,
	BND_MANAGER_METHODS
};

/* Zero if the dialect has no such method. */
static inline uint32_t bnd_manager_code(enum bnd_dialect dialect, enum bnd_manager_method method)
{
	static const struct {
		uint16_t since; /* an enum bnd_dialect */
		uint8_t codes[BND_MANAGER_METHODS];
	} releases[] = {
		{ BND_ANDROID_16, { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 14, 15, 16 } },
		{ BND_ANDROID_15_R6, { 1, 2, 0, 3, 4, 5, 6, 7, 8, 9, 13, 14, 15 } },
		{ BND_ANDROID_14, { 1, 0, 2, 0, 3, 4, 5, 6, 7, 8, 12, 13, 14 } },
		{ BND_ANDROID_13, { 1, 0, 2, 0, 3, 4, 5, 6, 7, 8, 11, 12, 13 } },
		{ BND_ANDROID_12, { 1, 0, 2, 0, 3, 4, 5, 6, 7, 8, 10, 11, 12 } },
		{ BND_ANDROID_DEFAULT, { 1, 0, 2, 0, 3, 4, 5, 6, 7, 0, 8, 9, 0 } },
	};
	size_t i = 0;

	while (releases[i].since > dialect)
		i++;
	return releases[i].codes[method];
}

#endif /* BND_SERVICE_MANAGER_PROTOCOL_H */

/* SPDX-License-Identifier: MIT */
/* The parts of the doctor command. */
#ifndef BINDERCTL_DOCTOR_H
#define BINDERCTL_DOCTOR_H

#include <stdbool.h>

enum verdict { FINE, NOTE, PROBLEM };

/* doctor.c. A remedy's commands are in single quotes. Return: whether later checks can go on. */
bool report(const char *check, enum verdict verdict, const char *remedy, const char *format, ...)
	__attribute__((format(printf, 4, 5)));
/* Lasts until the program ends. */
const char *formatted(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Whether a shell takes it as one word, as it is. */
bool is_plain_word(const char *text);

/* doctor_driver.c. Return: whether any binder driver is loaded. */
bool check_driver(bool is_container_host);
/* Of Bindery's module, or else of the distribution's; NULL if neither is loaded. */
const char *driver_parameter(const char *name);
bool driver_has_device(const char *name);

/* doctor_nodes.c. Return: false if something was in the way. */
bool check_stale_paths(void);
void check_manager_uids(const char *chosen);

/* doctor_containers.c */
bool is_container_host(void);
void check_copied_nodes(void);
void check_redroids_names(void);
void check_ashmem(void);

/* doctor_waydroid.c */
#define WAYDROID_DEVICES "anbox-binder,anbox-vndbinder,anbox-hwbinder"
/* What "waydroid init" saved, in the form of WAYDROID_DEVICES; or NULL. */
const char *waydroid_devices(void);
void check_waydroid(void);

#endif /* BINDERCTL_DOCTOR_H */

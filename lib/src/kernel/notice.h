/* SPDX-License-Identifier: MIT */
/*
 * The driver's death and freeze notifications. A watch's cookie is the handle and a serial number,
 * so a late notice finds nothing if the handle has since been reused.
 */
#ifndef BND_KERNEL_NOTICE_H
#define BND_KERNEL_NOTICE_H

#include "kernel/handle.h"

bnd_status bnd_notice_request(struct bnd_proxy *proxy, enum bnd_watch_kind kind);
void bnd_notice_clear(struct bnd_proxy *proxy, enum bnd_watch_kind kind);
void bnd_notice_deliver(struct bnd_thread *thread, uint64_t cookie, enum bnd_event event);

#endif /* BND_KERNEL_NOTICE_H */

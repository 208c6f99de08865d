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
/*
 * Wakes one thread that serves the proxy's context, through the descriptor that it already waits on.
 * Not for a looper, to which the driver would hand the return itself.
 */
void bnd_notice_ring(struct bnd_proxy *proxy);

#endif /* BND_KERNEL_NOTICE_H */

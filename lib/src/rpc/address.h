/* SPDX-License-Identifier: MIT */
/* What a name such as "listen:unix:/run/add" means, and the sockets that it leads to. */
#ifndef BND_RPC_ADDRESS_H
#define BND_RPC_ADDRESS_H

#include <bindery/status.h>
#include <sys/types.h>
#include <sys/un.h>

#define BND_HOST_SIZE 16

enum bnd_scheme { BND_UNIX, BND_TCP, BND_VSOCK, BND_FD, BND_BOOTSTRAP, BND_NO_SCHEME };

struct bnd_address {
	const char *name;  /* borrowed */
	const char *place; /* what follows the scheme, or @full_path */
	enum bnd_scheme scheme;
	bool is_listener;
	int fd;		   /* the one that listens, or that was handed in; or -1 */
	bool is_connected; /* so it is a session's only connection */
	char full_path[sizeof(((struct sockaddr_un *)0)->sun_path)];

	/* The socket file that we made. */
	dev_t device;
	ino_t inode;
};

/* Whether @name is meant as an address, even a wrong one, and not as a device. */
bool bnd_is_address(const char *name);
bool bnd_is_listening_address(const char *name);
/* A listener starts to listen. A client's address is only checked: nothing need be there yet. */
bnd_status bnd_address_open(struct bnd_address *address, const char *name);
/* A forked child leaves the socket file to its parent. */
void bnd_address_close(struct bnd_address *address, bool removes_file);

/* These give a blocking socket, or a negative errno. Connecting may take until @deadline. */
int bnd_address_connect(struct bnd_address *address, uint64_t deadline);
/* Another to where @sibling leads, which may not be connected yet. */
int bnd_address_connect_again(const struct bnd_address *address, int sibling);
int bnd_address_accept(const struct bnd_address *address);
/* As strerror(), for what those give. */
const char *bnd_address_explain(int error);

/* Copies the IP address or the CID that @fd leads to, if it has one, to the start of @host. */
void bnd_address_of_peer(int fd, uint8_t host[BND_HOST_SIZE]);

#endif /* BND_RPC_ADDRESS_H */

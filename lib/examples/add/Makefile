# SPDX-License-Identifier: MIT
# Builds this example by itself. Against a checkout: make AIDL=... BINDERY=...
AIDL = bindery-aidl
BINDERY = $(shell pkg-config --cflags --libs bindery)

all: add-server add-client

gen/example/%.c gen/example/%.h: %.aidl
	$(AIDL) -o gen $<

add-server add-client: add-%: %.c gen/example/IAdd.c
	$(CC) $(CFLAGS) -iquote gen -o $@ $^ $(BINDERY)

/* SPDX-License-Identifier: GPL-2.0 */
/* Makes libFuzzer's bytes into parcels such as a peer could send: any data, around real objects. */
#ifndef FUZZ_INPUT_H
#define FUZZ_INPUT_H

#include <bindery/bindery.h>

struct input {
	const uint8_t *bytes;
	size_t size;
};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Zero once the input has run out. */
uint8_t take_byte(struct input *input);
enum bnd_dialect take_dialect(struct input *input);

bnd_parcel *parcel_begin(enum bnd_dialect dialect);
/* Adds to the parcel, and then makes any read past its end a fault. */
void parcel_fill(bnd_parcel *parcel, struct input *input);
void parcel_end(bnd_parcel *parcel);

#endif /* FUZZ_INPUT_H */

// SPDX-License-Identifier: GPL-2.0
/* Good input with a few random changes, for the compiler and for what it generates. $SEED picks. */
#include <fcntl.h>
#include <glob.h>
#include <setjmp.h>
#include <tools/aidl/c/backend.h>

#include "selftests/aidl/checks.h"
#include "selftests/support/os/random.h"

#define COMPILER_ROUNDS 3000
#define READER_ROUNDS 20000

static void seed(void)
{
	const char *text = getenv("SEED");

	seed_random(text ? strtoul(text, NULL, 0) : 1, 0);
}

static void mutate_text(char *text, size_t room)
{
	static const char *const pieces[] = {
		"{",
		"}",
		"(",
		")",
		"[]",
		"[2]",
		"<",
		">>",
		";",
		",",
		".",
		"=",
		"-",
		"<<",
		"/",
		"%",
		"\"",
		"'",
		"/*",
		"*/",
		"//",
		"\r",
		"\xe9",
		"0",
		"64",
		"0x",
		"u8",
		"1e999",
		"_",
		" @nullable ",
		" oneway ",
		" out ",
		" inout ",
		" const ",
		" void ",
		" Tag ",
		" true ",
		" List<String> ",
		" union U { int a; } ",
		" enum E { A } ",
		"9223372036854775807",
	};
	size_t size = strlen(text), at = below(size + 1), cut = one_in(2) ? below(12) : 0;
	char copied[24];
	const char *piece = copied;

	snprintf(copied, 1 + below(sizeof(copied)), "%s", text + below(size + 1));
	if (one_in(2))
		piece = ANY_OF(pieces);
	if (one_in(2))
		at += strcspn(text + at, " ;");
	cut = cut < size - at ? cut : size - at;
	if (size + strlen(piece) >= room)
		return;
	memmove(text + at + strlen(piece), text + at + cut, size - at - cut + 1);
	for (const char *c = piece; *c; c++)
		text[at++] = *c;
}

static jmp_buf refusal;

static void on_refusal(const char *message)
{
	unsigned int line, column;

	if (sscanf(message, "%*[^:]:%u:%u: ", &line, &column) != 2 || !line || !column) {
		fprintf(stderr, "an error has no place: %s\n", message);
		abort();
	}
	longjmp(refusal, 1);
}

static bool compiles(const char *text)
{
	static struct aidl aidl;
	char *exact = strdup(text);
	volatile bool is_accepted = false;

	aidl = (struct aidl){ .run.on_error = on_refusal };
	if (!setjmp(refusal)) {
		aidl_add_root(&aidl, AIDL_TESTS);
		aidl_add_root(&aidl, AIDL_TESTS "/awkward");
		aidl_add_text(&aidl, "fuzzed.aidl", exact, strlen(exact));
		aidl_analyse(&aidl);
		is_accepted = c_generate(&aidl, &(struct c_options){ 1, "hash" });
	}
	aidl_run_end(&aidl.run);
	free(exact);
	return is_accepted;
}

TIDY_TEST(the_compiler_accepts_or_explains)
{
	unsigned int accepted = 0;
	char text[8192];
	glob_t files;

	seed();
	ASSERT_EQ(0, glob(AIDL_TESTS "/*/*.aidl", 0, NULL, &files));
	for (int round = 0; round < COMPILER_ROUNDS; round++) {
		read_file(files.gl_pathv[below(files.gl_pathc)], text, sizeof(text));
		for (int changes = 1 + (int)below(3); changes--;)
			mutate_text(text, sizeof(text));
		accepted += compiles(text);
	}
	globfree(&files);
	ASSERT_GT(accepted, COMPILER_ROUNDS / 50);
	ASSERT_LT(accepted, COMPILER_ROUNDS);
}

/* A copy in which some words are wrong or missing. The objects that are left are real. */
static bnd_parcel *mutated(bnd_parcel *good)
{
	static const int32_t odd[] = { -2, -1, 0, 1, 2, 3, 4, 5, 8, 1000, INT32_MAX, INT32_MIN };
	const uint32_t rarity = 1 + bnd_parcel_size(good) / 6;
	bnd_parcel *bad = bnd_parcel_new(NULL);

	for (bnd_parcel_seek(good, 0); bnd_parcel_position(good) < bnd_parcel_size(good);) {
		BND_AUTO_BINDER *binder = NULL;
		int32_t word;
		int fd;

		if (bnd_parcel_peek(good) == BND_BINDER_OBJECT) {
			bnd_read_binder(good, &binder);
			bnd_write_binder(bad, one_in(rarity) ? NULL : binder);
		} else if (bnd_parcel_peek(good) == BND_FD_OBJECT) {
			bnd_read_fd(good, &fd);
			bnd_write_fd(bad, fd);
			close(fd);
		} else if (bnd_read_int32(good, &word) || !one_in(rarity)) {
			bnd_write_int32(bad, word);
		} else if (!one_in(8)) {
			bnd_write_int32(bad,
					one_in(2) ? ANY_OF(odd) : (int32_t)(word - 4 * below(9)));
		}
	}
	return bad;
}

/* Only a value that was read is freed. */
#define FUZZ_READER(type, value, rounds)                         \
	do {                                                     \
		BND_AUTO_PARCEL *good = bnd_parcel_new(NULL);    \
		int accepted = 0;                                \
                                                                 \
		WORKS(type##_write(good, value));                \
		for (int round = 0; round < (rounds); round++) { \
			BND_AUTO_PARCEL *bad = mutated(good);    \
			struct type read;                        \
                                                                 \
			memset(&read, 0xa5, sizeof(read));       \
			if (type##_read(bad, &read))             \
				continue;                        \
			accepted++;                              \
			type##_free(&read);                      \
		}                                                \
		ASSERT_GT(accepted, 0);                          \
		ASSERT_LT(accepted, (rounds));                   \
	} while (0)

TIDY_TEST(a_failed_read_leaks_nothing)
{
	struct test_IListener *listener = listener_new(NULL);
	struct test_Envelope envelope = { 0 };
	int fd = open("/dev/null", O_RDONLY);

	seed();
	FUZZ_READER(test_Values, &full_values, READER_ROUNDS);
	FUZZ_READER(test_Objects, objects_of(listener, fd), READER_ROUNDS / 4);
	WORKS(test_Objects_to_holder(objects_of(listener, fd), &envelope.letter, NULL));
	FUZZ_READER(test_Envelope, &envelope, READER_ROUNDS / 4);
	test_Envelope_free(&envelope);
	test_IListener_unref(listener);
	close(fd);
}

/* Spoils the request on its way to the stub, or else the reply on its way back. */
static bnd_status meddle(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			 uint32_t flags)
{
	BND_AUTO_PARCEL *request = one_in(2) ? mutated(data) : NULL, *good = NULL, *bad = NULL;
	bnd_status status = bnd_transact(bnd_binder_state(self), code, request ?: data, &good, 0);

	if (status)
		return status;
	bad = mutated(good);
	return bnd_write_raw(reply, bnd_parcel_data(bad), bnd_parcel_size(bad));
}

TIDY_TEST(a_failed_call_leaks_nothing)
{
	static const struct bnd_class meddler = { sizeof(meddler), .on_transact = meddle };
	struct test_IEcho *service = echo_new(), *echo;
	BND_AUTO_BINDER *binder = bnd_binder_new(&meddler, test_IEcho_as_binder(service));
	int accepted = 0;

	seed();
	echo = test_IEcho_cast(binder);
	for (int round = 0; round < READER_ROUNDS / 4; round++) {
		struct test_Choice choice = { test_Choice_Tag_text, .text = strdup("text") };
		size_t numbers_count = 2, points_count, result_count;
		struct test_Point point = { 1, 2 }, *points;
		uint8_t grid[2][2] = { 0 };
		int32_t *numbers;
		char **result;

		if (!echo->methods->arrays(echo, (const char *[]){ "a", "b" }, 2, &numbers,
					   &numbers_count, &points, &points_count, &result,
					   &result_count)) {
			accepted += !echo->methods->change(echo, &point, &numbers, &numbers_count,
							   &choice, grid);
			BND_FREE_SCALARS(numbers, numbers_count);
			BND_FREE_ARRAY(points, points_count, test_Point_free);
			BND_FREE_ARRAY(result, result_count, bnd_string_drop);
		}
		test_Choice_free(&choice);
	}
	ASSERT_GT(accepted, 0);
	test_IEcho_unref(echo);
	test_IEcho_unref(service);
}

TEST_HARNESS_MAIN

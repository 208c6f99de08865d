// SPDX-License-Identifier: GPL-2.0
#include "echo.h"

#define ITEMS(field, type, ...)           \
	.field = (type[]){ __VA_ARGS__ }, \
	.field##_count = sizeof((type[]){ __VA_ARGS__ }) / sizeof(type)

static struct test_Point point = { 5, 6 };
static struct test_Tree leaf = { .value = 2 };

const struct test_Values full_values = {
	.flag = true,
	.tiny = -2,
	.letter = 0x20ac,
	.number = INT32_MIN,
	.big = INT64_MAX,
	.ratio = 1.5F,
	.precise = -2.25,
	.text = "caf\xc3\xa9 \xf0\x9f\x98\x80",
	.small = test_Small_LOW,
	.medium = test_Medium_TOP,
	.large = test_Large_BIGGER,
	.point = { 1, 2 },
	.choice = { .tag = test_Choice_Tag_text, .text = "chosen" },
	.pair = { 9 },
	.tree = { 1, &leaf, ITEMS(children, struct test_Tree, { .value = 3 }) },
	ITEMS(flags, bool, true, false, true),
	ITEMS(bytes, uint8_t, 0, 128, 255, 1, 2),
	ITEMS(letters, uint16_t, 'a', 0xffff),
	ITEMS(numbers, int32_t, -1, 2),
	ITEMS(bigs, int64_t, INT64_MIN),
	ITEMS(ratios, float, 0.5F),
	ITEMS(precises, double, 1e300),
	ITEMS(texts, char *, "", "two"),
	ITEMS(smalls, test_Small, test_Small_HIGH, 55),
	ITEMS(mediums, test_Medium, test_Medium_BOTH),
	ITEMS(larges, test_Large, test_Large_LEAST),
	ITEMS(tags, test_Choice_Tag, test_Choice_Tag_point),
	ITEMS(points, struct test_Point, { 3, 4 }),
	ITEMS(textList, char *, "listed"),
	ITEMS(choiceList, struct test_Choice, { .number = 8 },
	      { test_Choice_Tag_numbers, ITEMS(numbers, int32_t, 1) },
	      { test_Choice_Tag_point, .point = { 7, 8 } },
	      { test_Choice_Tag_binder, .binder = NULL }),
	.fixedBytes = { 1, 2, 3 },
	.fixedFlags = { { true, false }, { false, true } },
	.fixedTexts = { { "upper" }, { "lower" } },
	.fixedPoints = { { 1, 1 }, { 2, 2 } },
	.maybeText = "there",
	.maybePoint = &point,
	.maybeChoice = &(struct test_Choice){ .number = 1 },
	.maybeNumbers = (int32_t[1]){ 0 }, /* empty, not null */
	ITEMS(maybeTexts, char *, NULL, "b"),
	ITEMS(maybePoints, struct test_Point *, &point, NULL),
	.maybeFixed = (int32_t[]){ 1, 2 },
	.maybeFixedTexts = (char *[2][1]){ { NULL }, { "c" } },
};

const struct test_Objects *objects_of(struct test_IListener *listener, int fd)
{
	static struct test_IListener *listeners[2];
	static struct test_Objects objects;
	static bnd_binder *binder;
	static int files[2];

	binder = test_IListener_as_binder(listener);
	listeners[0] = listener;
	files[0] = fd;
	files[1] = -1;
	objects = (struct test_Objects){
		.binder = binder,
		.listener = listener,
		.file = fd,
		.binders = &binder,
		.binders_count = 1,
		.listeners = listeners,
		.listeners_count = 1,
		.files = files,
		.files_count = 1,
		.fixedFiles = { fd },
		.bareFiles = files,
		.bareFiles_count = 1,
		.maybeBinder = binder,
		.maybeListener = listener,
		.maybeFile = fd,
		.maybeListeners = listeners,
		.maybeListeners_count = 2,
		.maybeFiles = files,
	};
	return &objects;
}

// SPDX-License-Identifier: GPL-2.0

// Ends */ early, starts /* again, has a trigraph ??/
// and a backslash \
/** *\
/ */
parcelable Fields {
    const int DESCRIPTOR = 1;
    const int free = 2;
    const int read_nullable = 3;
    const int Nested_free = 4;
    const long LEAST = -9223372036854775807L - 1;
    const float HUGE = 3.4028235e38f;
    const float TINY = 1e-60f;
    const double WHOLE = 1e22;
    const double ZERO = -0.0;
    const String TRIGRAPHS = "??= ???/ ??' /* // %n, (a ?: b";

    parcelable Nested { int Fields; }
    parcelable write {}
    enum init { blank }
    union Union { int tag; int tag_; int Fields_Union; int[] list; int list_count; }
    union Empties { String[0] none; Nested[0] nobody; }
    union First { String[2][1] words = {{"a"}, {"b"}}; long other; }
    @FixedSize union Packed { byte small; double[2] large; }

    int register; int class; int new; int delete; int this; int restrict; int asm; int and;
    int errno; int errno_; int linux; int unix; int stdin; int st_mtime; int NULL; int EOF;
    int EPERM; int PRId64; int __attribute__; int _Atomic; int __x86_64_; int size_t;
    int int32_t; int bnd_binder; int BND_OK; int bnd_items; int major; int value; int parcel;
    int Fields_DESCRIPTOR; int Fields_AIDL_H; int Color_RED;
    int[] items; int items_count; int items_count_;
    Color Color = Color.RED;
    Color_RED red;
    a.b_c.Same one;
    a_b.c.Same other;
    bnd.parcel shadow;
    _x._Bool truth;
    INT32 limit = INT32.MAX;
    timespec time;

    char quote = ''';
    char double_quote = '"';
    char[] letters = {''', '(', ','};
    boolean[2] flags = {true, false};
    Color[] colors = {Color.RED};
    long[] longs = {0x8000000000000000, 1};
    float[1] floats = {1f};
    int[0] nothing = {};
    String[0] no_words = {};
    String[2][0] still_no_words = {{}, {}};
    @nullable int[2][2] grid = {{1, 2}, {3, 4}};
    @nullable String[1] word = {"x"};
    @nullable int[0] maybe_nothing = {};
    @nullable String text = "*/";
    First first;
    Empties empties;
    byte[1][1][1][1][1][1][1][1] deep;
}

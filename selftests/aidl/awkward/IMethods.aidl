// SPDX-License-Identifier: GPL-2.0

@Descriptor(value="what??/" + "'")
interface IMethods {
    const int type = 1;
    const int VERSION = 2;
    const int first_start = 3;

    interface methods {}
    oneway interface proxy { void stub(); }
    parcelable first { int finish; }

    void new(); void ref(); void wait(); void delete(); void assert(); void major();
    void offsetof(); void errno(); void IMethods(); void get(); void get_start();
    int[] first(int self, int request, int reply, int status, int done, int state, int call,
            int fallback, int result, int result_count, int code, int free, int memset,
            int memcpy, int close, int bnd_transact, int bnd_result, int IMethods_request,
            int IMethods_get_CODE, int size_t, int NULL, int Color, Color color, in String[2][2] i,
            inout String[] j, int new_j, out Fields[1] k, inout ParcelFileDescriptor bnd_i);

    int[2] fixed(in int[2] a, out int[2][3] b, inout String[2][2] c, in Fields[2][2] d,
            inout ParcelFileDescriptor[2] e, in IBinder[2][2] f, out IMethods[2] g, inout int[0] h);
    @nullable Fields[2] nullable(in @nullable int[2] a, out @nullable int[2][3] b,
            inout @nullable String[2][2] c, in @nullable Fields[2][2] d,
            inout @nullable ParcelFileDescriptor[2][2] e, in @nullable Fields f,
            out @nullable Fields g, inout @nullable Fields.Union h, in @nullable Fields[] i,
            out @nullable IMethods[] j, inout @nullable List<IBinder> k, in @nullable Color[] l);
}

// SPDX-License-Identifier: GPL-2.0
package test;

import test.Choice;
import test.Envelope;
import test.IListener;
import test.Objects;
import test.Point;
import test.Small;
import test.Values;

interface IEcho {
    const int LIMIT = 3;

    Values values(in Values value);
    Objects objects(in Objects value);
    Envelope envelope(in Envelope value);

    /** Prints its arguments. */
    String scalars(boolean flag, byte tiny, char letter, int number, long big, float ratio,
            double precise, Small small);
    @nullable String maybe(@nullable String text);
    /** Fills as many squares as are asked for, and returns the words backwards. */
    String[] arrays(in String[] words, out int[] squares, out List<Point> points);
    /** Adds one to every number, and an exclamation mark to the text. */
    void change(inout Point point, inout int[] numbers, inout Choice choice, inout byte[2][2] grid);
    /** Returns the size of the file. */
    long measure(in ParcelFileDescriptor file);
    IListener tell(IListener listener, int number);
    /** Throws that exception, or that service error if it is above zero. */
    String raise(int code, String message);
    /** Answers through a deferred reply, and throws if the number is negative. */
    int later(int number);
    oneway void note(int number);
    int noted();
}

// SPDX-License-Identifier: GPL-2.0
package test;

import test.Point;

union Choice {
    int number = 7;
    String text;
    int[] numbers;
    Point point;
    ParcelFileDescriptor[2] files;
    @nullable IBinder binder;
}

// SPDX-License-Identifier: GPL-2.0
package test;

import test.Choice;
import test.Small;

/** Two versions of one parcelable and of one interface. */
parcelable Versions {
    parcelable Old {
        int first;
    }

    parcelable Inner {
        String bare;
        @nullable String given = "inner";
    }

    parcelable New {
        int first;
        int number = 5;
        char letter = ''';
        Small small = Small.HIGH;
        String bare;
        String given = "text";
        byte[] bytes = {1, -1};
        String[] words = {"a", "b"};
        @nullable int[] empty = {};
        @nullable int[] absent;
        int[2][2] square = {{1, 2}, {3, 4}};
        String[2] bareWords;
        Inner[2] inners;
        Choice choice;
        @nullable ParcelFileDescriptor file;
    }

    @Descriptor(value="test.IVersioned")
    interface IOld {
        int first() = 4;
    }

    @Descriptor(value="test.IVersioned")
    @SensitiveData
    @VintfStability
    interface INew {
        int second() = 9;
        int first() = 4;
    }
}

// SPDX-License-Identifier: GPL-2.0
package circle;
import circle.Holder;

interface IOuter {
    parcelable Inner { Holder.Kind kind; Holder[] holders; }
    enum Mode { ON }
    Holder swap(in Holder[2] holders);
}

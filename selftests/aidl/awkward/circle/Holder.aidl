// SPDX-License-Identifier: GPL-2.0
package circle;
import circle.IOuter;

parcelable Holder {
    enum Kind { A }
    IOuter.Inner inner;
    IOuter.Mode mode = IOuter.Mode.ON;
    IOuter outer;
}

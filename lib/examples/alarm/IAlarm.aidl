// SPDX-License-Identifier: MIT
package example;

interface IAlarm {
    /** Answers after that long, which is a second at most. */
    void sleep(int delayMs);
}

// SPDX-License-Identifier: GPL-2.0
package test;

import test.Choice;
import test.Large;
import test.Medium;
import test.Pair;
import test.Point;
import test.Small;
import test.Tree;

/** Every kind of field that is not an object. */
parcelable Values {
    boolean flag;
    byte tiny;
    char letter;
    int number;
    long big;
    float ratio;
    double precise;
    String text;
    Small small;
    Medium medium;
    Large large;
    Point point;
    Choice choice;
    Pair<String, int> pair;
    Tree tree;

    boolean[] flags;
    byte[] bytes;
    char[] letters;
    int[] numbers;
    long[] bigs;
    float[] ratios;
    double[] precises;
    String[] texts;
    Small[] smalls;
    Medium[] mediums;
    Large[] larges;
    Choice.Tag[] tags;
    Point[] points;
    List<String> textList;
    List<Choice> choiceList;

    byte[3] fixedBytes;
    boolean[2][2] fixedFlags;
    String[2][1] fixedTexts;
    Point[2] fixedPoints;

    @nullable String maybeText;
    @nullable Point maybePoint;
    @nullable Choice maybeChoice;
    @nullable int[] maybeNumbers;
    @nullable String[] maybeTexts;
    @nullable List<Point> maybePoints;
    @nullable int[2] maybeFixed;
    @nullable String[2][1] maybeFixedTexts;
}

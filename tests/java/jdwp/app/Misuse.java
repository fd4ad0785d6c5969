package jdwp.app;

import java.util.Iterator;
import java.util.TreeSet;

/** Breaks the protocol of an interface on an object of a private class, and then exits. */
public class Misuse {
    public static void main(String[] args) {
        Iterator<String> none = new TreeSet<String>().iterator();
        try {
            none.remove();
        } catch (IllegalStateException expected) {
            System.exit(0);
        }
    }
}

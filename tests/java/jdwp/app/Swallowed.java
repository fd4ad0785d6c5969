package jdwp.app;

import jdwp.library.Library;

/** Exceptions that native code or the JVM replaces, against the JVM's own prediction. */
public class Swallowed {
    public void fail() {
        Library.fail();
    }

    public static void main(String[] args) {
        Library.tryCall(new Library(), "fail");
        try {
            Library.tryCall(new Swallowed(), "fail");
            Library.mark("not caught here");
        } catch (IllegalStateException predicted) {
            Library.mark("wrong");
        }
        Library.canInitialise();
        Library.hasAbsent();
        try {
            Library.needAbsent();
        } catch (NoClassDefFoundError replaced) {
            Library.mark("absent");
        }
        Library.fail();
    }
}

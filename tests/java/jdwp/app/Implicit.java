package jdwp.app;

import jdwp.library.Library;

import java.lang.invoke.MethodHandles;

/** What the JVM calls on the app's behalf, beside the same calls made by the app. */
public class Implicit {
    public static void main(String[] args) throws ClassNotFoundException {
        Implicit.class.getClassLoader().loadClass("java.util.BitSet");
        MethodHandles.publicLookup();
        new NullPointerException();
        Object text = "text";
        Runnable[] faults = {
            () -> ((Object) null).toString(),
            () -> args[1].length(),
            () -> ((Integer) text).intValue(),
            () -> Integer.signum(1 / args.length),
            () -> new Library.Absent(),
        };
        for (Runnable fault : faults) {
            try {
                fault.run();
            } catch (RuntimeException | NoClassDefFoundError expected) {
                Library.mark("fault " + args.length);
            }
        }
    }
}

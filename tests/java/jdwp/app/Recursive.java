package jdwp.app;

import jdwp.library.Library;

/** Exceptions among frames of one method. */
public class Recursive {
    static void descend(int level, int catcher) {
        Runnable next = level == 0 ? Library::fail : () -> descend(level - 1, catcher);
        if (level != catcher) {
            Library.run(next);
            return;
        }
        try {
            Library.run(next);
        } catch (IllegalStateException expected) {
            Library.mark("caught");
        }
    }

    /** The loop jumps back to the method's first instruction. */
    static void again(int times) {
        while (times-- > 0) {
            try {
                Library.fail();
            } catch (IllegalStateException expected) {
                // The next call has the same frames.
            }
        }
    }

    public static void main(String[] args) {
        descend(1, 1);
        descend(1, 0);
        Library.retry(Library::fail);
        again(2);
    }
}

package jdwp.app;

import jdwp.library.Library;

import java.util.RandomAccess;

/** Objects and callbacks whose framework type is not the first that comes to hand. */
public class Types {
    static class Marked implements RandomAccess, Library.Tag, Library.Job {
        @Override
        public void run() {}
    }

    static class OnlyMarked implements Cloneable, Library.Tag {}

    static class Worker {
        public void run() {}
    }

    static class Hired extends Worker implements Runnable {}

    interface Quiet extends Library.Door, Runnable {
        @Override
        default void run() {}
    }

    public static class Hall extends Library.Room implements Quiet {
        @Override
        public void shut() {}

        public void open() {}
    }

    public static void main(String[] args) {
        Library.run(new Marked());
        Library.run(new Marked());
        new OnlyMarked();
        Library.run(new Hired());
        Hall hall = new Hall();
        Library.run(hall);
        Library.shut(hall);
        Library.tryCall(hall, "open");
    }
}

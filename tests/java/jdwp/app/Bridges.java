package jdwp.app;

import jdwp.library.Library;

/** Calls through the bridge methods that the compiler makes for generic types. */
public class Bridges {
    static class Own implements Library.Sink<StringBuilder> {
        @Override
        public void put(long time, StringBuilder item) {
            Library.mark("own");
        }
    }

    static class Plain {
        public void put(long time, StringBuilder item) {}
    }

    static class Heir extends Plain implements Library.Sink<StringBuilder> {}

    public static void main(String[] args) {
        StringBuilder item = new StringBuilder();
        Library.feed(new Own(), item);
        Library.feed(new Heir(), item);
        Library.Sink<StringBuilder> shelf = new Library.Shelf();
        shelf.put(9, item);
        try {
            Library.feedAnything(new Own(), new Object());
        } catch (ClassCastException expected) {
            Library.mark("miscast");
        }
    }
}

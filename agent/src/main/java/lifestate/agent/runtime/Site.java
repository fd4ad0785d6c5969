package lifestate.agent.runtime;

import lifestate.agent.classes.Names;
import lifestate.agent.trace.Line;

import java.util.Arrays;

/** A place where rewritten code calls a hook: the start of a method, or a call. */
public final class Site {
    /** What the hook is given as its subject. */
    public enum Subject {
        /** The receiver, whose class chooses the method. */
        RECEIVER,
        /** The receiver of a {@code super} call, where the class that the site names chooses it. */
        RECEIVER_OF_SUPER,
        /** The class that a static call names. At the start of a static method, nothing. */
        STATIC,
        /** The class of an object that does not exist yet. */
        NEW_OBJECT,
        /** As {@link #NEW_OBJECT}, where a constructor calls that of the framework's superclass. */
        NEW_OBJECT_OF_SUPER,
        /** The receiver of an override that the agent added. */
        RECEIVER_OF_INHERITED
    }

    private static volatile Site[] all = new Site[1024];
    private static int count;

    final Subject subject;

    /** The class that the code names, as in a class file. */
    final String owner;

    final String method;
    final String descriptor;
    private final String place;
    private volatile byte[] placeAsJson;

    /** What this site last led to. Threads may race for it, and any value is right. */
    Target lastTarget;

    /** How many events have started here, roughly. */
    int events;

    private Site(Subject subject, String owner, String method, String descriptor, String place) {
        this.subject = subject;
        this.owner = owner;
        this.method = method;
        this.descriptor = descriptor;
        this.place = place;
    }

    /**
     * Returns the number by which the code names the site.
     *
     * @param place a call's {@code File.java:12}; null at the start of a method
     */
    public static synchronized int add(
            Subject subject, String owner, String method, String descriptor, String place) {
        Site[] sites = count < all.length ? all : Arrays.copyOf(all, 2 * count);
        sites[count] = new Site(subject, owner, method, descriptor, place);
        all = sites;
        return count++;
    }

    static Site numbered(int number) {
        return all[number];
    }

    String signature() {
        return method + descriptor;
    }

    boolean isConstructor() {
        return method.equals(Names.CONSTRUCTOR);
    }

    boolean hasReceiver() {
        return subject != Subject.STATIC
                && subject != Subject.NEW_OBJECT
                && subject != Subject.NEW_OBJECT_OF_SUPER;
    }

    /** What follows the last argument in a line, up to the thread. */
    byte[] endOfArguments() {
        if (placeAsJson == null) {
            Line json = new Line().raw(']');
            placeAsJson = (place == null ? json : json.raw(",\"at\":").quoted(place)).toBytes();
        }
        return placeAsJson;
    }
}

package frame;

/** A framework that makes the app's objects, and survives their failures. */
public final class Host {
    private Host() {}

    public static Object make(String className, int size) {
        try {
            return Class.forName(className).getConstructor(int.class).newInstance(size);
        } catch (ReflectiveOperationException failure) {
            return null;
        }
    }

    public static double mix(byte b, short s, char c, long l, float f, boolean z, Object o) {
        return Double.NaN;
    }

    public static void take(Object value) {}

    /** Starts in the framework, so that each call into the app is an event. */
    public static void main(String[] arguments) {
        for (int size : new int[] {-1, 100, 1}) {
            Widget made = (Widget) make("app.Panel", size);
            if (made != null) {
                made.remove();
            }
        }
    }
}

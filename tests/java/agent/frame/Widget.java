package frame;

import java.io.Serializable;

/** A framework class for apps to extend. */
public abstract class Widget implements Serializable {
    private static final long serialVersionUID = 1;

    @SuppressWarnings("this-escape")
    protected Widget(int size) {
        if (size < 0) {
            throw new IllegalArgumentException("negative");
        }
        onMeasure();
    }

    protected void onMeasure() {}

    /** The built-in rules name this. */
    protected void onDetach() {}

    /** They do not name this. */
    public void onFold() {}

    public final void remove() {
        onFold();
        onDetach();
    }

    public static int version() {
        return 7;
    }
}

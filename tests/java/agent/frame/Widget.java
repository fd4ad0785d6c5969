package frame;

import app.Panel;

import java.io.Serializable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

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

    @Retention(RetentionPolicy.RUNTIME)
    public @interface Subscribe {}

    /** The built-in rules name these too, but they must get no override. */
    @Subscribe
    public void onStart() {}

    public final void onStop() {}

    /** Names the app's class in a call of a protected method. */
    public static void detach(Panel panel) {
        panel.onDetach();
    }

    public final void remove() {
        onFold();
        onDetach();
    }

    public static int version() {
        return 7;
    }
}

package app;

import frame.Widget;

/** Each of its constructors can fail in a call that no handler may cover. */
@SuppressWarnings("serial")
public class Panel extends Widget {
    public Panel(int size) {
        this(size, size > 0 ? new Object() : null);
    }

    private Panel(int size, Object unused) {
        super(size);
        if (size > 9) {
            throw new IllegalStateException("large");
        }
    }

    @Override
    protected void onMeasure() {}

    public static void main(String[] arguments) {
        try {
            new Panel(-1).remove();
        } catch (IllegalArgumentException expected) {
            new Child(version()).onDetach();
        }
    }

    private static final class Child extends Panel {
        Child(int size) {
            super(size);
        }
    }
}

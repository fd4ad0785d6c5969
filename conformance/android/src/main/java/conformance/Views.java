package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import android.app.Activity;
import android.content.res.TypedArray;
import android.util.AndroidRuntimeException;
import android.view.View;
import android.view.ViewGroup;
import android.view.Window;
import android.widget.Button;
import android.widget.FrameLayout;
import android.widget.LinearLayout;
import android.widget.TextView;

import java.util.ArrayList;
import java.util.List;

/** Windows, views and their attributes. */
public final class Views {
    private static final int[] TEXT_SIZE = {android.R.attr.textSize};

    public static void featureAfterContent(Activity screen) {
        screen.setContentView(new TextView(screen));
        int feature = Window.FEATURE_NO_TITLE;
        assertThrows(
                AndroidRuntimeException.class,
                () -> screen.requestWindowFeature(feature)); // violation: window-features
    }

    public static void featureBeforeContent(Activity screen) {
        screen.requestWindowFeature(Window.FEATURE_NO_TITLE); // sound: window-features
        screen.setContentView(new TextView(screen));
        assertTrue(screen.getWindow().hasFeature(Window.FEATURE_NO_TITLE));
    }

    public static void secondParent(Activity screen) {
        View label = new TextView(screen);
        new LinearLayout(screen).addView(label);
        ViewGroup other = new FrameLayout(screen);
        assertThrows(IllegalStateException.class, () -> other.addView(label)); // violation: parent
    }

    public static void viewMoves(Activity screen) {
        View label = new TextView(screen);
        ViewGroup first = new LinearLayout(screen);
        ViewGroup second = new FrameLayout(screen);
        first.addView(label);
        first.removeAllViews();
        second.addView(label); // sound: parent
        assertSame(second, label.getParent());
    }

    public static void disabledButtonIsClickedByTheApp(Activity screen) {
        Button button = new Button(screen);
        List<View> clicked = new ArrayList<>();
        button.setOnClickListener(
                new View.OnClickListener() {
                    @Override
                    public void onClick(View view) {
                        clicked.add(view);
                    }
                });
        button.setEnabled(false);
        button.performClick(); // sound
        assertEquals(List.of(button), clicked);
    }

    public static void recycledAttributes(Activity screen) {
        TypedArray values = screen.obtainStyledAttributes(TEXT_SIZE);
        values.recycle();
        assertThrows(RuntimeException.class, () -> values.getIndexCount()); // violation: pool
        assertThrows(RuntimeException.class, () -> values.recycle()); // violation: pool
    }

    public static void closedAttributes(Activity screen) {
        TypedArray values = screen.obtainStyledAttributes(TEXT_SIZE);
        values.close();
        assertThrows(RuntimeException.class, () -> values.getIndexCount()); // violation: pool
        assertThrows(RuntimeException.class, () -> values.recycle()); // violation: pool
    }

    public static void attributesComeBackFromThePool(Activity screen) {
        TypedArray first = screen.obtainStyledAttributes(TEXT_SIZE);
        first.recycle();
        TypedArray second = screen.getTheme().obtainStyledAttributes(TEXT_SIZE);
        assertSame(first, second);
        second.getIndexCount(); // sound: pool
        second.recycle();
    }
}

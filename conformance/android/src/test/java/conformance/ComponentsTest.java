package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import android.app.Activity;
import android.app.Dialog;
import android.view.WindowManagerGlobal;

import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.Robolectric;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.android.controller.ActivityController;
import org.robolectric.shadows.ShadowLooper;

/** Takes activities and services through their lives. */
@RunWith(RobolectricTestRunner.class)
public class ComponentsTest {
    @Test
    public void anActivityIsHiddenShownAndRecreated() {
        var screen = Robolectric.buildActivity(Screen.class).setup();
        Activity first = screen.get();
        screen.pause().resume().pause().stop().restart().resume().recreate();
        assertTrue(first.isDestroyed());
        assertNotSame(first, screen.get());
    }

    @Test
    public void aServiceIsStartedTwiceAndBound() {
        var service = Robolectric.buildService(Worker.class).create();
        service.startCommand(0, 1).startCommand(0, 2).bind().unbind().destroy();
        assertEquals(2, service.get().starts);
    }

    @Test
    public void aDialogIsDismissedInTime() {
        var screen = Robolectric.buildActivity(Screen.class).setup();
        Dialog dialog = Dialogs.show(screen.get());
        Dialogs.dismiss(dialog);
        destroy(screen);
        assertFalse(dialog.isShowing());
    }

    @Test
    public void aDialogOutlivesItsActivity() {
        var screen = Robolectric.buildActivity(Screen.class).setup();
        Dialog dialog = Dialogs.show(screen.get());
        destroy(screen);
        assertThrows(IllegalArgumentException.class, () -> Dialogs.dismiss(dialog));
    }

    /**
     * Android's ActivityThread also closes the activity's windows, which Robolectric leaves out.
     */
    private static void destroy(ActivityController<Screen> screen) {
        screen.pause().stop().destroy();
        WindowManagerGlobal.getInstance().closeAll(null, null, "Activity");
        ShadowLooper.idleMainLooper();
    }
}

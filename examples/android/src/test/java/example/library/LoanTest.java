package example.library;

import static org.junit.Assert.assertTrue;

import android.os.Bundle;

import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.Robolectric;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.android.controller.ActivityController;
import org.robolectric.annotation.Config;
import org.robolectric.shadows.ShadowDialog;
import org.robolectric.shadows.ShadowLooper;

@RunWith(RobolectricTestRunner.class)
@Config(sdk = 35)
public class LoanTest {
    private ActivityController<LoanActivity> screen;

    @Before
    public void tapRenew() {
        screen = Robolectric.buildActivity(LoanActivity.class).setup();
        screen.get().findViewById(android.R.id.button1).performClick();
    }

    @Test
    public void theUserWaits() {
        awaitAnswer();
        assertTrue(ShadowDialog.getLatestDialog().isShowing());
        closeReceipt();
        leave();
    }

    /** This test fails, because the app crashes. */
    @Test
    public void theUserTakesACall() {
        leave();
        awaitAnswer();
        screen.restart().resume();
        assertTrue(ShadowDialog.getLatestDialog().isShowing());
    }

    private void leave() {
        screen.pause().stop().saveInstanceState(new Bundle());
    }

    private static void closeReceipt() {
        ShadowDialog.getLatestDialog().cancel();
        ShadowLooper.idleMainLooper();
    }

    private static void awaitAnswer() {
        ShadowLooper.runUiThreadTasksIncludingDelayedTasks();
    }
}

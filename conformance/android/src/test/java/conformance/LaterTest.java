package conformance;

import static org.junit.Assert.assertEquals;

import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.shadows.ShadowLooper;

import java.time.Duration;
import java.util.List;

/** Lets the main thread do what the app has queued. */
@RunWith(RobolectricTestRunner.class)
public class LaterTest {
    private final Later app = new Later();

    @Test
    public void aTaskRunsOnce() {
        app.startTaskTwice();
        assertEquals(List.of("result"), heard());
    }

    @Test
    public void aCancelledTaskGivesNoResult() {
        app.startTwoTasksAndCancelOne();
        assertEquals(List.of("result", "cancelled"), heard());
    }

    @Test
    public void aRestartedCountdownRunsOutOnce() {
        app.restartCountdown();
        assertEquals(List.of("tick", "tick", "finish"), heard());
    }

    @Test
    public void aRemovedPostDoesNotRun() {
        app.postRemoveAndPostAgain();
        assertEquals(List.of("run"), heard());
    }

    private List<String> heard() {
        ShadowLooper.shadowMainLooper().idleFor(Duration.ofSeconds(1));
        return app.heard;
    }
}

package conformance;

import static conformance.Guards.isDestroyed;
import static conformance.Guards.isPlatformStateSaved;
import static conformance.Guards.isStateSaved;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import android.content.res.Configuration;
import android.os.Bundle;

import conformance.AndroidxFragments.Host;

import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.Robolectric;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.android.controller.ActivityController;

import java.util.List;

/** Asks each guard before, during and after the time in which it passes. */
@RunWith(RobolectricTestRunner.class)
@SuppressWarnings("deprecation") // The pack covers these classes, since apps still use them.
public class GuardsTest {
    private static final String HOSTED = "activity context host";
    private static final String SHOWN = HOSTED + " view visible";

    private ActivityController<Host> life;
    private Host screen;

    @Before
    public void launch() {
        life = Robolectric.buildActivity(Host.class).setup();
        screen = life.get();
    }

    @Test
    public void aPageIsCoveredRemovedAndAddedAgain() {
        var page = AndroidxFragments.add(screen);
        assertEquals(SHOWN, Guards.of(page));
        AndroidxFragments.cover(screen);
        assertEquals(HOSTED, Guards.of(page));
        AndroidxFragments.goBack(screen);
        assertEquals(SHOWN, Guards.of(page));
        AndroidxFragments.remove(page);
        assertEquals("", Guards.of(page));
        addAgain(page);
        assertEquals(SHOWN, Guards.of(page));
    }

    @Test
    public void aPlatformPageIsRemovedAndAddedAgain() {
        var page = PlatformFragments.add(screen);
        assertEquals(SHOWN, Guards.of(page));
        PlatformFragments.remove(page);
        assertEquals("", Guards.of(page));
        screen.getFragmentManager().beginTransaction().add(android.R.id.content, page).commitNow();
        assertEquals(SHOWN, Guards.of(page));
    }

    @Test
    public void aRetainedFragmentHasEachHostInTurn() {
        var keeper = PlatformFragments.retain(screen);
        assertEquals(HOSTED, Guards.of(keeper));
        life.recreate();
        assertEquals(HOSTED, Guards.of(keeper));
        life.pause().stop().destroy();
        assertEquals("", Guards.of(keeper));
    }

    @Test
    public void aWatcherSeesTheHostAndTheViewForLonger() {
        var page = AndroidxFragments.add(screen);
        var watcher = new Guards.Watcher();
        screen.getSupportFragmentManager().registerFragmentLifecycleCallbacks(watcher, false);
        AndroidxFragments.remove(page);
        addAgain(page);
        assertEquals(
                List.of(
                        "view destroyed: " + HOSTED + " view",
                        "detached: " + HOSTED,
                        "attaching: " + HOSTED),
                watcher.heard);
    }

    @Test
    public void onlyTheLibraryCountsAStoppedHostAsSaved() {
        assertFalse(isStateSaved(screen));
        life.pause().stop();
        assertTrue(isStateSaved(screen));
        assertFalse(isPlatformStateSaved(screen));
        life.saveInstanceState(new Bundle());
        assertTrue(isPlatformStateSaved(screen));
    }

    @Test
    public void theStateIsNotSavedOnceTheHostIsOnItsWayBack() {
        var returning = Robolectric.buildActivity(Guards.Returning.class).setup();
        returning.get().saved.clear();
        returning.pause().stop().saveInstanceState(new Bundle()).restart().resume();
        assertEquals(List.of(false, false), returning.get().saved);
    }

    @Test
    public void theLibraryForgetsThatItsHostHasLeft() {
        life.pause().stop().saveInstanceState(new Bundle());
        screen.onConfigurationChanged(new Configuration());
        assertFalse(isStateSaved(screen));
        life.saveInstanceState(new Bundle());
        assertTrue(isStateSaved(screen));
        screen.onStateNotSaved();
        assertFalse(isStateSaved(screen));
    }

    @Test
    public void anActivityKnowsThatItIsDestroyed() {
        life.pause().stop();
        assertFalse(isDestroyed(screen));
        life.destroy();
        assertTrue(isDestroyed(screen));
    }

    private void addAgain(AndroidxFragments.Page page) {
        var change = screen.getSupportFragmentManager().beginTransaction();
        change.add(android.R.id.content, page).commitNow();
    }
}

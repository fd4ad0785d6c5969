package conformance;

import static conformance.PlatformFragments.add;
import static conformance.PlatformFragments.commit;
import static conformance.PlatformFragments.dismiss;
import static conformance.PlatformFragments.dismissAgain;
import static conformance.PlatformFragments.goBack;
import static conformance.PlatformFragments.isAdded;
import static conformance.PlatformFragments.remove;
import static conformance.PlatformFragments.retain;
import static conformance.PlatformFragments.show;
import static conformance.PlatformFragments.title;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import android.os.Bundle;

import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.Robolectric;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.android.controller.ActivityController;

/** Drives the platform's fragments. */
@RunWith(RobolectricTestRunner.class)
@SuppressWarnings("deprecation") // The pack covers these classes, since apps still use them.
public class PlatformFragmentsTest {
    private ActivityController<Screen> life;
    private Screen screen;

    @Before
    public void launch() {
        life = Robolectric.buildActivity(Screen.class).setup();
        screen = life.get();
    }

    @Test
    public void aPageHasResourcesWhileItIsAdded() {
        var page = add(screen);
        assertEquals("OK", title(page));
        assertTrue(isAdded(page));
        life.recreate();
        assertFalse(isAdded(page));
    }

    @Test
    public void aRemovedPageHasNoResources() {
        var page = add(screen);
        remove(page);
        assertThrows(IllegalStateException.class, () -> title(page));
    }

    @Test
    public void aNewPageHasNoResources() {
        assertThrows(IllegalStateException.class, () -> title(new PlatformFragments.Page()));
    }

    @Test
    public void aTransactionIsCommittedOnce() {
        commit(screen, 1);
        assertThrows(IllegalStateException.class, () -> commit(screen, 2));
    }

    @Test
    public void nothingChangesOnceTheStateIsSaved() {
        var notice = show(screen);
        life.pause().stop().saveInstanceState(new Bundle());
        assertThrows(IllegalStateException.class, () -> add(screen));
        assertThrows(IllegalStateException.class, () -> goBack(screen));
        assertThrows(IllegalStateException.class, () -> show(screen));
        assertThrows(IllegalStateException.class, () -> dismiss(notice));
    }

    @Test
    public void changesAreTakenWhenTheActivityIsBack() {
        life.pause().stop().saveInstanceState(new Bundle()).restart().resume();
        goBack(screen);
        dismiss(show(screen));
        assertTrue(isAdded(add(screen)));
    }

    @Test
    public void changesAreTakenWhileStoppedIfNothingIsSaved() {
        life.pause().stop();
        assertTrue(isAdded(add(screen)));
    }

    @Test
    public void changesAreTakenInOnRestart() {
        var returning = Robolectric.buildActivity(PlatformFragments.Returning.class).setup();
        returning.pause().stop().saveInstanceState(new Bundle()).restart().resume();
        assertTrue(returning.get().page.isResumed());
    }

    @Test
    public void aDismissedNoticeIgnoresALateDismissal() {
        var notice = show(screen);
        dismiss(notice);
        life.pause().stop().saveInstanceState(new Bundle());
        dismissAgain(notice);
        assertFalse(notice.isAdded());
    }

    @Test
    public void aRetainedFragmentMovesToTheNewActivity() {
        var keeper = retain(screen);
        life.recreate();
        assertSame(life.get(), keeper.getActivity());
    }
}

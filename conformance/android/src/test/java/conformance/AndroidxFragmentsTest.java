package conformance;

import static conformance.AndroidxFragments.add;
import static conformance.AndroidxFragments.addChild;
import static conformance.AndroidxFragments.context;
import static conformance.AndroidxFragments.cover;
import static conformance.AndroidxFragments.dismiss;
import static conformance.AndroidxFragments.dismissAgain;
import static conformance.AndroidxFragments.goBack;
import static conformance.AndroidxFragments.manager;
import static conformance.AndroidxFragments.register;
import static conformance.AndroidxFragments.remove;
import static conformance.AndroidxFragments.show;
import static conformance.AndroidxFragments.showNow;
import static conformance.AndroidxFragments.view;
import static conformance.AndroidxFragments.viewOwner;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertNotSame;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import android.os.Bundle;
import android.view.View;

import conformance.AndroidxFragments.Host;
import conformance.AndroidxFragments.Notice;
import conformance.AndroidxFragments.Page;

import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.Robolectric;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.android.controller.ActivityController;
import org.robolectric.shadows.ShadowLooper;

/** Drives AndroidX's fragments. */
@RunWith(RobolectricTestRunner.class)
public class AndroidxFragmentsTest {
    private ActivityController<Host> life;
    private Host screen;

    @Before
    public void launch() {
        life = Robolectric.buildActivity(Host.class).setup();
        screen = life.get();
    }

    @Test
    public void aPageReturnsFromTheBackStack() {
        Page page = add(screen);
        View first = view(page);
        cover(screen);
        assertSame(screen, context(page));
        goBack(screen);
        assertNotSame(first, view(page));
        assertNotNull(viewOwner(page));
        assertNotNull(manager(page));
        addChild(page);
        life.recreate();
    }

    @Test
    public void aCoveredPageHasNoView() {
        Page page = add(screen);
        cover(screen);
        assertThrows(IllegalStateException.class, () -> view(page));
        assertThrows(IllegalStateException.class, () -> viewOwner(page));
    }

    @Test
    public void aRemovedPageHasNoHost() {
        Page page = add(screen);
        remove(page);
        assertThrows(IllegalStateException.class, () -> context(page));
        assertThrows(IllegalStateException.class, () -> manager(page));
    }

    @Test
    public void launchersAreRegisteredOnlyBeforeTheStart() {
        register(Robolectric.buildActivity(Host.class).create().get());
        register(new Page());
        Page page = add(screen);
        assertThrows(IllegalStateException.class, () -> register(screen));
        assertThrows(IllegalStateException.class, () -> register(page));
    }

    @Test
    public void nothingChangesWhileStopped() {
        Page page = add(screen);
        Notice notice = show(screen);
        life.pause().stop();
        assertThrows(IllegalStateException.class, () -> add(screen));
        assertThrows(IllegalStateException.class, () -> addChild(page));
        assertThrows(IllegalStateException.class, () -> goBack(screen));
        assertThrows(IllegalStateException.class, () -> show(screen));
        assertThrows(IllegalStateException.class, () -> dismiss(notice));
    }

    @Test
    public void changesAreTakenWhenTheActivityIsBack() {
        life.pause().stop().saveInstanceState(new Bundle()).restart().resume();
        goBack(screen);
        dismiss(show(screen));
        assertTrue(add(screen).isResumed());
    }

    @Test
    public void aDismissedNoticeIgnoresALateDismissal() {
        Notice notice = show(screen);
        dismiss(notice);
        life.pause().stop();
        dismissAgain(notice);
        assertFalse(notice.isAdded());
    }

    @Test
    public void aNoticeIsShownTwice() {
        Notice notice = new Notice();
        showNow(screen, notice);
        assertThrows(IllegalStateException.class, () -> showNow(screen, notice));
    }

    @Test
    public void aDismissedNoticeIsShownAgain() {
        Notice notice = new Notice();
        showNow(screen, notice);
        dismiss(notice);
        ShadowLooper.idleMainLooper();
        showNow(screen, notice);
        assertTrue(notice.isResumed());
    }
}

package conformance;

import android.app.Activity;
import android.content.Context;

import androidx.fragment.app.Fragment;
import androidx.fragment.app.FragmentActivity;
import androidx.fragment.app.FragmentManager;
import androidx.fragment.app.FragmentManager.FragmentLifecycleCallbacks;

import java.util.ArrayList;
import java.util.List;

/** What apps ask before a call that may come too late. */
@SuppressWarnings("deprecation") // The pack covers these classes, since apps still use them.
public final class Guards {
    /** Asks at the moments when a fragment has more than its own callbacks have told it. */
    public static class Watcher extends FragmentLifecycleCallbacks {
        public final List<String> heard = new ArrayList<>();

        @Override
        public void onFragmentPreAttached(FragmentManager manager, Fragment page, Context host) {
            heard.add("attaching: " + of(page));
        }

        @Override
        public void onFragmentViewDestroyed(FragmentManager manager, Fragment page) {
            heard.add("view destroyed: " + of(page));
        }

        @Override
        public void onFragmentDetached(FragmentManager manager, Fragment page) {
            heard.add("detached: " + of(page));
        }
    }

    /** Asks at the first moments at which it hears that the user is back. */
    public static class Returning extends FragmentActivity {
        public final List<Boolean> saved = new ArrayList<>();

        @Override
        protected void onRestart() {
            super.onRestart();
            saved.add(isPlatformStateSaved(this));
        }

        @Override
        protected void onStart() {
            super.onStart();
            saved.add(isStateSaved(this));
        }
    }

    /** Lists the guards that pass. */
    public static String of(Fragment page) {
        String passed = page.getActivity() != null ? "activity " : ""; // sound: hosted
        passed += page.getContext() != null ? "context " : "";
        passed += page.getHost() != null ? "host " : "";
        passed += page.getView() != null ? "view " : ""; // sound: has-view
        passed += page.isVisible() ? "visible" : "";
        return passed.trim();
    }

    public static String of(android.app.Fragment page) {
        String passed = page.getActivity() != null ? "activity " : ""; // sound: hosted
        passed += page.getContext() != null ? "context " : "";
        passed += page.getHost() != null ? "host " : "";
        passed += page.getView() != null ? "view " : ""; // sound: has-view
        passed += page.isVisible() ? "visible" : "";
        return passed.trim();
    }

    public static boolean isStateSaved(FragmentActivity screen) {
        return screen.getSupportFragmentManager().isStateSaved(); // sound: state-loss
    }

    public static boolean isPlatformStateSaved(Activity screen) {
        return screen.getFragmentManager().isStateSaved(); // sound: saved-state
    }

    public static boolean isDestroyed(Activity screen) {
        return screen.isDestroyed(); // sound: alive
    }
}

package conformance;

import android.app.Activity;
import android.os.Bundle;
import android.view.LayoutInflater;
import android.view.View;
import android.view.ViewGroup;

/** The platform's fragments. The tests make each call in time, and too late. */
@SuppressWarnings("deprecation") // The pack covers these classes, since apps still use them.
public final class PlatformFragments {
    /** It inherits every callback but the one that makes its view. */
    public static class Page extends android.app.Fragment {
        @Override
        public View onCreateView(LayoutInflater inflater, ViewGroup parent, Bundle state) {
            return new View(getActivity()); // sound
        }
    }

    public static class Notice extends android.app.DialogFragment {}

    public static class Keeper extends android.app.Fragment {}

    /** Refreshes itself as soon as it hears that the user is back. */
    public static class Returning extends Activity {
        public Page page;

        @Override
        protected void onRestart() {
            super.onRestart();
            goBack(this);
            PlatformFragments.dismiss(show(this));
            page = add(this);
        }
    }

    public static Page add(Activity screen) {
        Page page = new Page();
        var change = screen.getFragmentManager().beginTransaction().add(android.R.id.content, page);
        change.commitNow(); // violation, sound: saved-state
        return page;
    }

    public static void remove(Page page) {
        page.getFragmentManager().beginTransaction().remove(page).commitNow();
    }

    public static String title(Page page) {
        return page.getString(android.R.string.ok); // violation, sound: attachment
    }

    public static boolean isAdded(Page page) {
        return page.isAdded(); // sound: added
    }

    public static void commit(Activity screen, int times) {
        var change = screen.getFragmentManager().beginTransaction();
        for (int time = 0; time < times; time++) {
            change.commitAllowingStateLoss(); // violation, sound: commit-once
        }
    }

    public static void goBack(Activity screen) {
        screen.getFragmentManager().popBackStack(); // violation, sound: saved-state
    }

    public static Notice show(Activity screen) {
        Notice notice = new Notice();
        notice.show(screen.getFragmentManager(), "notice"); // violation, sound: saved-state
        return notice;
    }

    public static void dismiss(Notice notice) {
        notice.dismiss(); // violation, sound: saved-state
    }

    public static void dismissAgain(Notice notice) {
        notice.dismiss(); // note: saved-state
    }

    /** A fragment without a view, which is kept when its activity is recreated. */
    public static android.app.Fragment retain(Activity screen) {
        Keeper keeper = new Keeper();
        keeper.setRetainInstance(true);
        screen.getFragmentManager().beginTransaction().add(keeper, "keeper").commitNow();
        return keeper;
    }
}

package conformance;

import android.content.Context;
import android.net.Uri;
import android.os.Bundle;
import android.view.LayoutInflater;
import android.view.View;
import android.view.ViewGroup;

import androidx.activity.result.ActivityResultCallback;
import androidx.activity.result.contract.ActivityResultContracts.GetContent;
import androidx.fragment.app.DialogFragment;
import androidx.fragment.app.Fragment;
import androidx.fragment.app.FragmentActivity;
import androidx.fragment.app.FragmentManager;
import androidx.fragment.app.FragmentTransaction;

/** AndroidX's fragments. The tests make each call in time, and too late. */
public final class AndroidxFragments {
    private static final GetContent PICK = new GetContent();
    private static final ActivityResultCallback<Uri> IGNORE = uri -> {};

    public static class Host extends FragmentActivity {}

    /** It inherits every callback but the one that makes its view. */
    public static class Page extends Fragment {
        @Override
        public View onCreateView(LayoutInflater inflater, ViewGroup parent, Bundle state) {
            return new View(getActivity()); // sound
        }
    }

    public static class Notice extends DialogFragment {}

    public static Page add(Host screen) {
        Page page = new Page();
        FragmentTransaction change = screen.getSupportFragmentManager().beginTransaction();
        change.add(android.R.id.content, page).commitNow(); // violation, sound: state-loss
        return page;
    }

    public static void addChild(Page page) {
        FragmentTransaction change = page.getChildFragmentManager().beginTransaction();
        change.add(new Page(), "child").commit(); // violation, sound: state-loss
    }

    public static void cover(Host screen) {
        FragmentManager manager = screen.getSupportFragmentManager();
        manager.beginTransaction()
                .replace(android.R.id.content, new Page())
                .addToBackStack(null)
                .commit();
        manager.executePendingTransactions();
    }

    public static void goBack(Host screen) {
        screen.getSupportFragmentManager().popBackStackImmediate(); // violation, sound: state-loss
    }

    public static void remove(Page page) {
        page.getParentFragmentManager().beginTransaction().remove(page).commitNow();
    }

    public static Context context(Page page) {
        return page.requireContext(); // violation, sound: attachment
    }

    public static FragmentManager manager(Page page) {
        return page.getParentFragmentManager(); // violation, sound: attachment
    }

    public static Object viewOwner(Page page) {
        return page.getViewLifecycleOwner(); // violation, sound: view-owner
    }

    public static View view(Page page) {
        return page.requireView(); // violation, sound: view-owner
    }

    public static void register(Host screen) {
        screen.registerForActivityResult(PICK, IGNORE); // violation, sound: result-registration
    }

    public static void register(Page page) {
        page.registerForActivityResult(PICK, IGNORE); // violation, sound: result-registration
    }

    public static Notice show(Host screen) {
        Notice notice = new Notice();
        notice.show(screen.getSupportFragmentManager(), "notice"); // violation, sound: state-loss
        return notice;
    }

    public static void dismiss(Notice notice) {
        notice.dismiss(); // violation, sound: state-loss
    }

    public static void dismissAgain(Notice notice) {
        notice.dismiss(); // note: state-loss
    }

    public static void showNow(Host screen, Notice notice) {
        notice.showNow(screen.getSupportFragmentManager(), "notice"); // violation, sound: showing
    }
}

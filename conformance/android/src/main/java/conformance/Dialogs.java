package conformance;

import android.app.Activity;
import android.app.AlertDialog;
import android.app.Dialog;

/** Dialogs, whose windows belong to an activity's. */
public final class Dialogs {
    public static Dialog show(Activity screen) {
        Dialog dialog = new AlertDialog.Builder(screen).setMessage("Wait").create();
        dialog.show();
        return dialog;
    }

    public static void dismiss(Dialog dialog) {
        dialog.dismiss(); // violation, sound: window
    }
}

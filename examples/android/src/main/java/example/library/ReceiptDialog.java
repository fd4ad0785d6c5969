package example.library;

import android.app.AlertDialog;
import android.app.Dialog;
import android.os.Bundle;

/** Tells the user when the book is due. */
@SuppressWarnings("deprecation") // The platform's fragments need no further library.
public class ReceiptDialog extends android.app.DialogFragment {
    static ReceiptDialog of(int days) {
        Bundle arguments = new Bundle();
        arguments.putInt("days", days);
        ReceiptDialog dialog = new ReceiptDialog();
        dialog.setArguments(arguments);
        return dialog;
    }

    @Override
    public Dialog onCreateDialog(Bundle state) {
        String message = "Due in " + getArguments().getInt("days") + " days";
        return new AlertDialog.Builder(getActivity()).setMessage(message).create();
    }
}

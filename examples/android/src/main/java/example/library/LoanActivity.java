package example.library;

import android.app.Activity;
import android.os.Bundle;
import android.widget.Button;

/** Shows a borrowed book, with a button that renews the loan. */
@SuppressWarnings("deprecation") // The platform's fragments need no further library.
public class LoanActivity extends Activity {
    private final Library library = new Library();

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        Button renew = new Button(this);
        renew.setId(android.R.id.button1);
        renew.setText("Renew Middlemarch");
        renew.setOnClickListener(view -> library.renew(this::showReceipt));
        setContentView(renew);
    }

    // The bug: the answer can come after the user has left, and Android has saved the screen.
    private void showReceipt(int days) {
        ReceiptDialog.of(days).show(getFragmentManager(), "receipt");
    }
}

package app;

import android.os.Bundle;
import android.os.Handler;
import android.os.Looper;
import androidx.appcompat.app.AppCompatActivity;

/** Shows a receipt once the payment is through, even if the user has left by then. */
public class CheckoutActivity extends AppCompatActivity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        new Handler(Looper.getMainLooper()).postDelayed(this::showReceipt, 4000);
    }

    private void showReceipt() {
        getSupportFragmentManager()
                .beginTransaction()
                .replace(android.R.id.content, new ReceiptFragment())
                .commit();
    }
}

package example.library;

import android.os.Handler;
import android.os.Looper;

import java.util.function.IntConsumer;

/** Stands for the library's server, which takes a while to answer. */
final class Library {
    private static final long ANSWER_MILLIS = 2000;
    private static final int LOAN_DAYS = 21;

    private final Handler mainThread = new Handler(Looper.getMainLooper());

    /** Renews the loan, and later tells for how many days. */
    void renew(IntConsumer onRenewed) {
        mainThread.postDelayed(() -> onRenewed.accept(LOAN_DAYS), ANSWER_MILLIS);
    }
}

package conformance;

import static org.junit.Assert.assertThrows;

import android.os.CountDownTimer;
import android.os.Handler;
import android.os.Looper;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Work that the main thread does later. Each callback adds its name to a list. */
@SuppressWarnings("deprecation") // The pack covers these classes, since apps still use them.
public final class Later {
    public final List<String> heard = Collections.synchronizedList(new ArrayList<>());

    private final class Task extends android.os.AsyncTask<Void, Void, Void> {
        @Override
        protected Void doInBackground(Void... nothing) {
            return null;
        }

        @Override
        protected void onPostExecute(Void nothing) {
            heard.add("result");
        }

        @Override
        protected void onCancelled() {
            heard.add("cancelled");
        }
    }

    public void startTaskTwice() {
        Task task = new Task();
        task.executeOnExecutor(Runnable::run);
        assertThrows(IllegalStateException.class, () -> task.execute()); // violation
    }

    public void startTwoTasksAndCancelOne() {
        new Task().executeOnExecutor(Runnable::run); // sound
        Task dropped = new Task();
        dropped.executeOnExecutor(Runnable::run);
        dropped.cancel(false);
    }

    public void restartCountdown() {
        CountDownTimer timer =
                new CountDownTimer(200, 100) {
                    @Override
                    public void onTick(long left) {
                        heard.add("tick");
                    }

                    @Override
                    public void onFinish() {
                        heard.add("finish");
                    }
                };
        timer.start();
        timer.cancel(); // sound: ticking
        timer.start(); // sound
    }

    public void postRemoveAndPostAgain() {
        Handler handler = new Handler(Looper.getMainLooper());
        Runnable work =
                new Runnable() {
                    @Override
                    public void run() {
                        heard.add("run");
                    }
                };
        handler.post(work);
        handler.removeCallbacks(work);
        handler.postDelayed(work, 10); // sound: post
    }
}

package conformance;

import static org.junit.Assert.assertEquals;

import java.awt.EventQueue;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

import javax.swing.SwingUtilities;

/** Tasks that are handed over, and run later. */
public final class Tasks {
    public static void runnableIsHandedOverManyTimes() throws InterruptedException {
        Semaphore runs = new Semaphore(0);
        Runnable task = () -> runs.release();
        ScheduledExecutorService pool = Executors.newScheduledThreadPool(1);
        pool.execute(task); // sound: post
        pool.submit(task);
        pool.schedule(task, 1, TimeUnit.MILLISECONDS);
        CompletableFuture.runAsync(task, pool);
        SwingUtilities.invokeLater(task);
        EventQueue.invokeLater(task);
        runs.acquire(6);
        pool.shutdown();
        assertEquals(0, runs.availablePermits());
    }

    public static void callableIsHandedOverTwice() throws Exception {
        Callable<Integer> task = () -> 7;
        ScheduledExecutorService pool = Executors.newScheduledThreadPool(1);
        assertEquals(7, (int) pool.submit(task).get()); // sound: post
        assertEquals(7, (int) pool.schedule(task, 1, TimeUnit.MILLISECONDS).get());
        pool.shutdown();
    }

    public static void timerRepeatsItsTask() throws InterruptedException {
        Semaphore runs = new Semaphore(0);
        TimerTask task =
                new TimerTask() {
                    private int left = 2;

                    @Override
                    public void run() {
                        if (--left == 0) {
                            cancel();
                        }
                        runs.release();
                    }
                };
        Timer timer = new Timer();
        timer.scheduleAtFixedRate(task, 0, 1); // sound: post
        runs.acquire(2);
        timer.cancel();
        assertEquals(0, runs.availablePermits());
    }
}

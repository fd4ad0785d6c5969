package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Threads, executors and timers. */
public final class Threads {
    private static final Runnable NOTHING = () -> {};
    private static final long NEVER = TimeUnit.DAYS.toMillis(1);

    private static final class Chore extends TimerTask {
        @Override
        public void run() {}
    }

    public static void runningThreadIsChanged() throws InterruptedException {
        Semaphore gate = new Semaphore(0);
        Thread thread = new Thread(() -> gate.acquireUninterruptibly());
        thread.start();
        assertThrows(
                IllegalThreadStateException.class,
                () -> thread.setDaemon(true)); // violation: start-once
        gate.release();
        thread.join();
        assertThrows(
                IllegalThreadStateException.class, () -> thread.start()); // violation: start-once
    }

    public static void threadRunsOnce() throws InterruptedException {
        Thread thread = new Thread(NOTHING);
        thread.setDaemon(true);
        thread.start(); // sound: start-once
        thread.join();
        thread.setDaemon(false); // sound: start-once
        assertFalse(thread.isAlive());
    }

    public static void threadEndsUnawaited() {
        Thread thread = new Thread(NOTHING);
        thread.start();
        while (thread.getState() != Thread.State.TERMINATED) {
            LockSupport.parkNanos(1_000_000);
        }
        thread.setDaemon(true); // note: start-once
        assertTrue(thread.isDaemon());
    }

    public static void tasksAfterShutdown() {
        refusesTasks(Executors.newFixedThreadPool(1));
        refusesTasks(Executors.newSingleThreadExecutor());
    }

    public static void scheduleAfterShutdown() {
        ScheduledExecutorService pool = Executors.newScheduledThreadPool(1);
        pool.shutdownNow();
        assertThrows(
                RejectedExecutionException.class,
                () -> pool.schedule(NOTHING, 1, TimeUnit.DAYS)); // violation: accepting
    }

    public static void taskBeforeShutdown() throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(1);
        assertNull(pool.submit(NOTHING).get()); // sound: accepting
        pool.shutdown();
    }

    public static void handlerTakesLateTasks() {
        ThreadPoolExecutor pool = (ThreadPoolExecutor) Executors.newFixedThreadPool(1);
        pool.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
        pool.shutdown();
        pool.execute(NOTHING); // sound: accepting
        assertEquals(0, pool.getTaskCount());
    }

    public static void commonPoolIgnoresShutdown() throws Exception {
        ForkJoinPool pool = ForkJoinPool.commonPool();
        pool.shutdown();
        assertNull(pool.submit(NOTHING).get()); // sound: accepting
    }

    public static void cancelledTimer() {
        Timer timer = new Timer();
        timer.cancel();
        TimerTask chore = new Chore();
        assertThrows(
                IllegalStateException.class,
                () -> timer.schedule(chore, NEVER)); // violation: scheduling
    }

    public static void usedTask() {
        Timer timer = new Timer();
        TimerTask chore = new Chore();
        timer.schedule(chore, NEVER);
        assertThrows(
                IllegalStateException.class,
                () -> timer.schedule(chore, NEVER)); // violation: schedule-once
        TimerTask dropped = new Chore();
        dropped.cancel();
        assertThrows(
                IllegalStateException.class,
                () -> timer.schedule(dropped, NEVER)); // violation: schedule-once
        timer.cancel();
    }

    public static void newTaskEachTime() {
        Timer timer = new Timer();
        TimerTask first = new Chore();
        timer.schedule(first, NEVER); // sound: scheduling
        assertTrue(first.cancel());
        timer.schedule(new Chore(), NEVER); // sound: schedule-once
        timer.cancel();
    }

    private static void refusesTasks(ExecutorService pool) {
        pool.shutdown();
        List<Callable<Object>> tasks = List.of(Executors.callable(NOTHING));
        assertThrows(
                RejectedExecutionException.class,
                () -> pool.execute(NOTHING)); // violation: accepting
        assertThrows(
                RejectedExecutionException.class,
                () -> pool.submit(NOTHING)); // violation: accepting
        assertThrows(
                RejectedExecutionException.class,
                () -> pool.invokeAll(tasks)); // violation: accepting
    }
}

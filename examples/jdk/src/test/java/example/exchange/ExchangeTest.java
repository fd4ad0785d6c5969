package example.exchange;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import org.junit.After;
import org.junit.Before;
import org.junit.Test;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;

/** Both tasks wait behind other work, so that each test chooses their order. */
public class ExchangeTest {
    private final BusyThread worker = new BusyThread();
    private final BusyThread clock = new BusyThread();
    private final ByteArrayOutputStream received = new ByteArrayOutputStream();
    private Future<?> reply;
    private Future<?> timeout;

    @Before
    public void acceptAClient() {
        Exchange exchange = new Exchange(received);
        reply = exchange.reply(worker.executor, "pong");
        timeout = exchange.closeAfter(clock.executor, Duration.ofMillis(10));
    }

    @After
    public void endTheThreads() {
        worker.executor.shutdownNow();
        clock.executor.shutdownNow();
    }

    @Test
    public void theReplyComesFirst() throws Exception {
        worker.finish(reply);
        clock.finish(timeout);
        assertEquals("pong", received.toString(StandardCharsets.UTF_8));
    }

    @Test
    public void theTimeoutComesFirst() throws Exception {
        clock.finish(timeout);
        Throwable crash =
                assertThrows(ExecutionException.class, () -> worker.finish(reply)).getCause();
        assertEquals(IOException.class, crash.getClass());
        assertEquals("Stream closed", crash.getMessage());
    }

    /** An executor whose one thread takes no task until the test lets it. */
    private static final class BusyThread {
        final ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();
        private final CountDownLatch free = new CountDownLatch(1);

        BusyThread() {
            executor.submit(
                    () -> {
                        free.await();
                        return null;
                    });
        }

        void finish(Future<?> task) throws InterruptedException, ExecutionException {
            free.countDown();
            task.get();
        }
    }
}

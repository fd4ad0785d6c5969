package example.exchange;

import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The connection to one client, which gets a reply and is closed after a while. */
public final class Exchange {
    private final Writer client;

    public Exchange(OutputStream connection) {
        client = new OutputStreamWriter(connection, StandardCharsets.UTF_8);
    }

    /** Sends the text as soon as a worker is free. */
    public Future<?> reply(ExecutorService workers, String text) {
        return workers.submit(() -> send(text));
    }

    /** Closes the connection when its time is up. */
    public Future<?> closeAfter(ScheduledExecutorService clock, Duration timeout) {
        return clock.schedule(this::hangUp, timeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    // The bug: if the workers are busy, the timeout has closed the connection by now.
    private Void send(String text) throws IOException {
        client.write(text);
        client.flush();
        return null;
    }

    private void hangUp() {
        try {
            client.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}

package lifestate.agent.trace;

import lifestate.agent.base.Notes;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Collection;

/**
 * This JVM's run. It starts with the first line, so a JVM that runs no app code leaves nothing. The
 * lock of this object orders the lines of all threads, and no app code runs while it is held.
 */
public final class TraceFile {
    private static final int BUFFER_BYTES = 256 << 10;
    private static final long MILLISECONDS_BETWEEN_FLUSHES = 200;

    private final File output;
    private final File lock;
    private final Collection<String> inheritedCallbacks;
    private final Line buffer = new Line();
    private RunFile file;
    private volatile boolean isOver;

    /** {@code lock} is a file to lock in place of the output, or null. */
    public TraceFile(File output, File lock, Collection<String> inheritedCallbacks) {
        this.output = output.getAbsoluteFile();
        this.lock = lock;
        this.inheritedCallbacks = inheritedCallbacks;
    }

    public boolean isOver() {
        return isOver;
    }

    /** Adds all of the text, or, if the stack overflows, none of it. */
    public synchronized void write(Line lines) {
        if (file == null && !isOver) {
            start();
        }
        if (buffer.length + lines.length > buffer.bytes.length) {
            flush();
        }
        if (isOver) {
            return;
        }
        if (lines.length > buffer.bytes.length) {
            buffer.bytes = new byte[lines.length];
        }
        System.arraycopy(lines.bytes, 0, buffer.bytes, buffer.length, lines.length);
        buffer.length += lines.length;
    }

    private void start() {
        try {
            file = RunFile.claim(output, lock);
        } catch (IOException failure) {
            isOver = true;
            // Only this kind of exception names the file itself.
            String name = failure instanceof FileNotFoundException ? "" : output + ": ";
            Notes.error("cannot record into " + name + failure.getMessage());
            return;
        }
        Notes.recording(file.path);
        buffer.bytes = new byte[BUFFER_BYTES];
        buffer.raw("{\"lifestate_trace\":1,\"omits_callbacks\":true,\"inherited_callbacks\":")
                .quoted(inheritedCallbacks)
                .raw("}\n");
        flush();
        startFlusher();
    }

    /** It is in the JVM's own group, so that an app which counts its threads does not see it. */
    private void startFlusher() {
        ThreadGroup group = Thread.currentThread().getThreadGroup();
        while (group.getParent() != null) {
            group = group.getParent();
        }
        Thread flusher =
                new Thread(group, "lifestate-flush") {
                    @Override
                    public void run() {
                        while (!isOver) {
                            try {
                                sleep(MILLISECONDS_BETWEEN_FLUSHES);
                                flush();
                            } catch (InterruptedException | OutOfMemoryError notOurs) {
                                // The recording goes on for as long as the app does.
                            }
                        }
                    }
                };
        flusher.setDaemon(true);
        flusher.setContextClassLoader(null);
        flusher.start();
    }

    private synchronized void flush() {
        if (isOver || buffer.length == 0) {
            return;
        }
        try {
            file.add(buffer.bytes, buffer.length);
            buffer.length = 0;
        } catch (IOException failure) {
            isOver = true;
            Notes.error(
                    file.path
                            + ": "
                            + failure.getMessage()
                            + "; the recording stops there, and the app ran on");
        }
    }

    /** Ends the run in good order, so that the calls which are still open are no sign of damage. */
    private synchronized void close() {
        if (file != null) {
            write(new Line().raw("{\"op\":\"end\"}\n"));
            flush();
        } else if (!isOver) {
            Notes.advice("this JVM ran no class of the app, so it recorded nothing");
        }
        isOver = true;
    }

    /** A security manager may refuse the halt, and then the run goes on. */
    public void beforeHalt() {
        if (System.getSecurityManager() == null) {
            close();
        } else {
            flush();
        }
    }

    public Runnable closer() {
        return new Runnable() {
            @Override
            public void run() {
                close();
            }
        };
    }

    /** Keeps what there is, after a fault in the agent. */
    public synchronized void abandon(Throwable fault) {
        if (!isOver) {
            flush();
            isOver = true;
            StackTraceElement[] stack = fault.getStackTrace();
            String place = stack.length == 0 ? "" : " at " + stack[0];
            Notes.error(
                    "the agent failed with "
                            + fault
                            + place
                            + "; the recording stops there, and the app ran on");
        }
    }
}

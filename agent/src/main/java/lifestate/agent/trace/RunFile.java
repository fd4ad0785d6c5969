package lifestate.agent.trace;

import static java.nio.charset.StandardCharsets.US_ASCII;

import lifestate.agent.base.Notes;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;

/**
 * The file that this JVM's run is added to, locked for as long as the JVM lives. A run must be in
 * one piece, so while another JVM has the output, this one writes into {@code OUTPUT.parts/}.
 * {@code lifestate record} adds those parts when its command has ended.
 */
final class RunFile {
    private static final String START_OF_TRACE = "{\"lifestate_trace\"";

    final File path;

    /** Only appends, so that nothing is overwritten should the lock be lost. */
    private final FileOutputStream out;

    /** Stays open, like {@link #locked}: closing any descriptor of a file drops the lock on it. */
    private RandomAccessFile file;

    private final RandomAccessFile locked;

    /** Up to here the file has whole lines. */
    private long length;

    private RunFile(File path, RandomAccessFile locked) throws IOException {
        this.path = path;
        this.locked = locked;
        out = new FileOutputStream(path, true);
    }

    /**
     * The app might open the output, and so drop a lock on it. {@code lock} is safer, if it is
     * given.
     */
    static RunFile claim(File output, File lock) throws IOException {
        RandomAccessFile locked = tryLock(lock != null ? lock : output);
        if (locked != null) {
            RunFile shared = new RunFile(output, locked);
            shared.checkEarlierRuns();
            return shared;
        }
        File part = newPart(new File(output.getPath() + ".parts"));
        Notes.advice(
                "another JVM is writing "
                        + output
                        + ", so this run goes to "
                        + part
                        + "; `cat` joins them");
        return new RunFile(part, tryLock(part));
    }

    /** Parts are numbered in the order in which they start. */
    private static File newPart(File folder) throws IOException {
        folder.mkdir();
        for (int number = 1; ; number++) {
            File part = new File(folder, number + ".jsonl");
            if (part.createNewFile()) {
                return part;
            }
        }
    }

    /** Null if another process has the lock, or if there are none to be had. */
    private static RandomAccessFile tryLock(File path) throws IOException {
        RandomAccessFile file = new RandomAccessFile(path, "rw");
        try {
            if (file.getChannel().tryLock() != null) {
                return file;
            }
        } catch (IOException noLocksOnThisFileSystem) {
            // Then each JVM writes a part.
        }
        file.close();
        return null;
    }

    private void checkEarlierRuns() throws IOException {
        length = path.isFile() ? path.length() : 0;
        if (length == 0) {
            return;
        }
        file = new RandomAccessFile(path, "r");
        byte[] start = new byte[START_OF_TRACE.length()];
        file.read(start);
        if (!new String(start, US_ASCII).equals(START_OF_TRACE)) {
            locked.close();
            throw new IOException("it exists, and is no trace to add a run to");
        }
        // A JVM that was killed can leave half a line.
        file.seek(length - 1);
        if (file.read() != '\n') {
            add(new byte[] {'\n'}, 1);
        }
    }

    /** Adds whole lines. If not all fit, the file keeps those that do. */
    void add(byte[] lines, int count) throws IOException {
        try {
            out.write(lines, 0, count);
            length += count;
        } catch (IOException failure) {
            if (path.isFile()) {
                int kept = (int) Math.max(0, Math.min(count, path.length() - length));
                while (kept > 0 && lines[kept - 1] != '\n') {
                    kept--;
                }
                file = new RandomAccessFile(path, "rw");
                file.setLength(length + kept);
            }
            throw failure;
        }
    }
}

package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.FileChannel;
import java.nio.channels.Pipe;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Channels, selectors and their keys. */
public final class Channels {
    public static void closedFile(Path path) throws IOException {
        FileChannel file =
                FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
        ByteBuffer bytes = ByteBuffer.allocate(1);
        file.close();
        assertThrows(ClosedChannelException.class, () -> file.read(bytes)); // violation: open-io
        assertThrows(ClosedChannelException.class, () -> file.write(bytes)); // violation: open-io
        assertThrows(ClosedChannelException.class, () -> file.size()); // violation: open-io
        assertThrows(ClosedChannelException.class, () -> file.position()); // violation: open-io
        assertThrows(ClosedChannelException.class, () -> file.force(true)); // violation: open-io
        assertThrows(ClosedChannelException.class, () -> file.tryLock()); // violation: open-io
    }

    public static void openFile(Path path) throws IOException {
        try (FileChannel file = FileChannel.open(path)) {
            assertEquals(0, file.size()); // sound: open-io
        }
    }

    public static void closedPipe() throws IOException {
        Pipe pipe = Pipe.open();
        Pipe.SourceChannel source = pipe.source();
        Pipe.SinkChannel sink = pipe.sink();
        ByteBuffer bytes = ByteBuffer.allocate(1);
        source.close();
        sink.close();
        assertThrows(ClosedChannelException.class, () -> source.read(bytes)); // violation: open-io
        assertThrows(ClosedChannelException.class, () -> sink.write(bytes)); // violation: open-io
    }

    public static void closedServer() throws IOException {
        ServerSocketChannel server = ServerSocketChannel.open();
        server.close();
        assertThrows(ClosedChannelException.class, () -> server.accept()); // violation: open-io
    }

    public static void closedSelector() throws IOException {
        Selector selector = Selector.open();
        selector.close();
        assertThrows(
                ClosedSelectorException.class, () -> selector.selectNow()); // violation: open-io
        assertThrows(ClosedSelectorException.class, () -> selector.keys()); // violation: open-io
    }

    public static void cancelledKeys() throws IOException {
        Pipe pipe = Pipe.open();
        try (Selector selector = Selector.open();
                Pipe.SinkChannel sink = pipe.sink()) {
            SelectionKey writes = sink.configureBlocking(false).register(selector, 0);
            SelectionKey reads = pipe.source().configureBlocking(false).register(selector, 0);
            writes.cancel();
            pipe.source().close();
            assertThrows(
                    CancelledKeyException.class,
                    () -> writes.interestOps()); // violation: valid-key
            assertThrows(
                    CancelledKeyException.class, () -> reads.isReadable()); // violation: valid-key
        }
    }

    public static void byteIsSelected() throws IOException {
        Pipe pipe = Pipe.open();
        try (Selector selector = Selector.open();
                Pipe.SinkChannel sink = pipe.sink();
                Pipe.SourceChannel source = pipe.source()) {
            source.configureBlocking(false);
            SelectionKey key = source.register(selector, SelectionKey.OP_READ);
            sink.write(ByteBuffer.allocate(1)); // sound: open-io
            assertEquals(1, selector.select()); // sound: open-io
            assertTrue(key.isReadable()); // sound: valid-key
        }
    }
}

package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;

/** Sockets and their streams, all on loopback. */
public final class Sockets {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    public static void closedClient() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
            var address = server.getLocalSocketAddress();
            Socket socket = new Socket(LOOPBACK, server.getLocalPort());
            InputStream in = socket.getInputStream();
            OutputStream out = socket.getOutputStream();
            socket.close();
            assertThrows(
                    SocketException.class, () -> socket.getInputStream()); // violation: open-io
            assertThrows(SocketException.class, () -> socket.setSoTimeout(1)); // violation: open-io
            assertThrows(
                    SocketException.class, () -> socket.connect(address)); // violation: open-io
            assertThrows(
                    SocketException.class, () -> socket.shutdownOutput()); // violation: open-io
            assertThrows(SocketException.class, () -> in.read()); // violation: open-socket
            assertThrows(SocketException.class, () -> out.write(1)); // violation: open-socket
        }
    }

    public static void closedServer() throws IOException {
        ServerSocket server = new ServerSocket();
        server.close();
        var address = new InetSocketAddress(LOOPBACK, 0);
        assertThrows(SocketException.class, () -> server.bind(address)); // violation: open-io
        assertThrows(SocketException.class, () -> server.accept()); // violation: open-io
    }

    public static void closedDatagramSocket() throws IOException {
        DatagramSocket socket = new DatagramSocket(0, LOOPBACK);
        var packet = new DatagramPacket(new byte[1], 1, socket.getLocalSocketAddress());
        socket.close();
        assertThrows(SocketException.class, () -> socket.send(packet)); // violation: open-io
        assertThrows(SocketException.class, () -> socket.receive(packet)); // violation: open-io
    }

    public static void byteIsSent() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK);
                Socket client = new Socket()) {
            client.connect(server.getLocalSocketAddress()); // sound: open-io
            client.getOutputStream().write(7); // sound: open-socket
            try (Socket peer = server.accept()) {
                assertEquals(7, peer.getInputStream().read()); // sound: open-socket
            }
        }
    }
}

package conformance;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;

import android.app.Activity;
import android.content.BroadcastReceiver;
import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.content.IntentFilter;
import android.content.ServiceConnection;
import android.os.IBinder;

import androidx.core.content.ContextCompat;

/** Receivers and service connections, which each context keeps for itself. */
public final class Registrations {
    private static final class Receiver extends BroadcastReceiver {
        @Override
        public void onReceive(Context context, Intent intent) {}
    }

    private static final class Link implements ServiceConnection {
        @Override
        public void onServiceConnected(ComponentName name, IBinder binder) {}

        @Override
        public void onServiceDisconnected(ComponentName name) {}
    }

    public static void receiverIsUnregisteredTwice(Activity screen) {
        Receiver receiver = register(screen, new Receiver());
        screen.unregisterReceiver(receiver);
        assertThrows(
                IllegalArgumentException.class,
                () -> screen.unregisterReceiver(receiver)); // violation: registration
    }

    public static void receiverOfAnotherContext(Activity screen) {
        Context other = screen.createConfigurationContext(screen.getResources().getConfiguration());
        Receiver receiver = register(other, new Receiver());
        assertThrows(
                IllegalArgumentException.class,
                () -> screen.unregisterReceiver(receiver)); // violation: registration
    }

    public static void receiverIsRegisteredAgain(Activity screen) {
        Receiver receiver = register(screen, new Receiver());
        screen.unregisterReceiver(receiver);
        ContextCompat.registerReceiver(
                screen, receiver, new IntentFilter("ping"), ContextCompat.RECEIVER_EXPORTED);
        screen.unregisterReceiver(receiver); // sound: registration
    }

    public static void linkIsNotBound(Activity screen) {
        Link link = new Link();
        assertThrows(
                IllegalArgumentException.class,
                () -> screen.unbindService(link)); // violation: binding
        bind(screen, link);
        screen.unbindService(link);
        assertThrows(
                IllegalArgumentException.class,
                () -> screen.unbindService(link)); // violation: binding
    }

    public static void failedBindingIsUndone(Activity screen) {
        Link link = new Link();
        assertFalse(bind(screen, link));
        screen.unbindService(link); // sound: binding
    }

    private static Receiver register(Context context, Receiver receiver) {
        context.registerReceiver(receiver, new IntentFilter("ping"), Context.RECEIVER_EXPORTED);
        return receiver;
    }

    private static boolean bind(Context context, Link link) {
        return context.bindService(
                new Intent(context, Worker.class), link, Context.BIND_AUTO_CREATE);
    }
}

package conformance;

import android.content.BroadcastReceiver;
import android.content.Context;
import android.content.Intent;
import android.content.IntentFilter;
import android.content.ServiceConnection;
import android.os.Handler;

import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.annotation.RealObject;
import org.robolectric.shadows.ShadowContextImpl;
import org.robolectric.util.reflector.Direct;
import org.robolectric.util.reflector.ForType;
import org.robolectric.util.reflector.Reflector;

/** Robolectric imitates a context's lists of receivers and connections. This uses Android's. */
@Implements(className = "android.app.ContextImpl")
public class RealRegistrations extends ShadowContextImpl {
    @RealObject private Context context;

    @Override
    @Implementation
    protected Intent registerReceiver(BroadcastReceiver receiver, IntentFilter filter, int flags) {
        return real().registerReceiver(receiver, filter, flags);
    }

    @Override
    @Implementation
    protected Intent registerReceiver(
            BroadcastReceiver receiver,
            IntentFilter filter,
            String permission,
            Handler handler,
            int flags) {
        return real().registerReceiver(receiver, filter, permission, handler, flags);
    }

    @Override
    @Implementation
    protected void unregisterReceiver(BroadcastReceiver receiver) {
        real().unregisterReceiver(receiver);
    }

    @Override
    @Implementation
    protected boolean bindService(Intent intent, ServiceConnection link, int flags) {
        return real().bindService(intent, link, flags);
    }

    @Override
    @Implementation
    protected void unbindService(ServiceConnection link) {
        real().unbindService(link);
    }

    private RealContext real() {
        return Reflector.reflector(RealContext.class, context);
    }

    @ForType(className = "android.app.ContextImpl")
    interface RealContext {
        @Direct
        Intent registerReceiver(BroadcastReceiver receiver, IntentFilter filter, int flags);

        @Direct
        Intent registerReceiver(
                BroadcastReceiver receiver,
                IntentFilter filter,
                String permission,
                Handler handler,
                int flags);

        @Direct
        void unregisterReceiver(BroadcastReceiver receiver);

        @Direct
        boolean bindService(Intent intent, ServiceConnection link, int flags);

        @Direct
        void unbindService(ServiceConnection link);
    }
}

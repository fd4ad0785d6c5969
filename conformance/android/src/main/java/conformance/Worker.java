package conformance;

import android.app.Service;
import android.content.Intent;
import android.os.Binder;
import android.os.IBinder;

/** A service that can be started and bound. */
public class Worker extends Service {
    public int starts;

    @Override
    public int onStartCommand(Intent intent, int flags, int id) {
        starts++;
        return super.onStartCommand(intent, flags, id); // sound
    }

    @Override
    public IBinder onBind(Intent intent) {
        return new Binder();
    }
}

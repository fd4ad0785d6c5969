package frame;

import app.Crossings.Store;

import java.lang.reflect.Proxy;

/** Implements an interface of the app's, as tests do. */
public final class Fakes implements Store {
    private Fakes() {}

    @Override
    public int load(Runnable then) {
        then.run();
        return 1;
    }

    public static Store[] all() {
        Store lambda =
                then -> {
                    throw new UnsupportedOperationException();
                };
        Class<?>[] types = {Store.class};
        Object proxy =
                Proxy.newProxyInstance(
                        Store.class.getClassLoader(),
                        types,
                        (self, method, arguments) -> new Fakes().load(() -> {}) + 2);
        return new Store[] {new Fakes(), lambda, (Store) proxy};
    }
}

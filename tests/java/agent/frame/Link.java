package frame;

import java.util.function.Consumer;

/** Its constructor calls back with another object of its class. */
public final class Link {
    private Link() {}

    public Link(Consumer<Link> onParent) {
        onParent.accept(new Link());
    }
}

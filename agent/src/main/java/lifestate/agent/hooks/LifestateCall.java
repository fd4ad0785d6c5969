package lifestate.agent.hooks;

/** A call that is being recorded. None of its methods may throw. */
public abstract class LifestateCall {
    protected LifestateCall() {}

    /** Adds the next argument. Returns this call, or null if it is not recorded after all. */
    protected abstract LifestateCall argument(Object value);

    /** Follows the last argument, and returns as {@link #argument} does. */
    protected abstract LifestateCall begin();

    /**
     * This callback is a constructor, and its next step is {@code super(..)} or {@code this(..)}.
     */
    protected abstract void delegating();

    /** The object of this constructor can now be used. */
    protected abstract void constructed(Object object);

    protected abstract void returned();

    protected abstract void returned(Object value);

    protected abstract void threw(Throwable exception);
}

package lifestate.agent.hooks;

/** The agent, as {@link LifestateHooks} knows it. None of its methods may throw. */
public abstract class LifestateRecorder {
    protected LifestateRecorder() {}

    /** Returns null if the app itself has entered the method. */
    protected abstract LifestateCall callback(Object subject, int site);

    /** Returns null if the call stays in the app, or is left out. */
    protected abstract LifestateCall callin(Object subject, int site);

    /** App code has this exception now, so the callin that it came from is over. */
    protected abstract void caught(Throwable exception);
}

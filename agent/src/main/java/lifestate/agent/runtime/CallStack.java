package lifestate.agent.runtime;

import lifestate.agent.hooks.LifestateHooks;
import lifestate.agent.trace.Line;
import lifestate.agent.trace.TraceFile;

/** One thread's open calls. They are callbacks and callins in turn, from a callback on. */
final class CallStack {
    private static final byte[] RETURN = new Line().raw("{\"op\":\"ret\"").toBytes();
    private static final byte[] VALUE = new Line().raw(",\"value\":").toBytes();
    private static final byte[] THROW = new Line().raw("{\"op\":\"throw\"").toBytes();

    final Values values;
    final TraceFile trace;
    final Line line = new Line();
    private final long thread;
    private final byte[] endOfLine;

    /** The innermost open call, or null. */
    OpenCall top;

    /** A constructor's callback that is about to call {@code super(..)} or {@code this(..)}. */
    OpenCall delegating;

    /**
     * A hook can reach app code, such as a security manager, whose own hooks must then do nothing.
     */
    boolean isInHook;

    CallStack(Values values, TraceFile trace, long thread, String threadName) {
        this.values = values;
        this.trace = trace;
        this.thread = thread;
        endOfLine = new Line().raw(",\"thread\":").quoted(threadName).raw("}\n").toBytes();
    }

    boolean isInApp() {
        return top != null && top.isCallback;
    }

    /** Lets app methods pass their hooks, or not. A delegating constructor must meet the next. */
    void publish() {
        LifestateHooks.setInApp(thread, isInApp() && delegating == null);
    }

    void endLine() {
        line.raw(endOfLine);
    }

    /** Writes the line of a call that has all its arguments. */
    void push(OpenCall call) {
        endLine();
        trace.write(line);
        top = call;
        publish();
    }

    void popReturned(OpenCall call) {
        abandonCallsInside(call, null);
        line.clear().raw(RETURN);
        if (call.correction != null) {
            line.raw(call.correction);
        }
        pop();
    }

    void popReturned(OpenCall call, Object value) {
        abandonCallsInside(call, null);
        values.write(line.clear().raw(RETURN).raw(VALUE), value, null);
        pop();
    }

    /** {@code exception} is null where no app code got to see it. */
    void popThrown(OpenCall call, Throwable exception) {
        abandonCallsInside(call, exception);
        line.clear().raw(THROW);
        if (exception != null) {
            values.writeThrown(line, exception);
        }
        endLine();
        if (call.caller == null) {
            // The exception leaves the event too.
            line.raw(line.toBytes());
        }
        commitPop();
    }

    /** Closes the callin that an exception came from, and what it took along on its way. */
    void popCallin(Throwable exception) {
        while (top != null && !top.isCallback) {
            popThrown(top.delegator == null ? top : top.delegator, exception);
        }
    }

    /** Only an exception can end a call without its hook. */
    private void abandonCallsInside(OpenCall call, Throwable exception) {
        while (top != call) {
            popThrown(top, exception);
        }
    }

    private void pop() {
        endLine();
        if (top.caller == null) {
            // An event has no result of its own.
            line.raw(RETURN).raw(endOfLine);
        }
        commitPop();
    }

    /** Nothing is called between the write and the change, where the stack could overflow. */
    private void commitPop() {
        trace.write(line);
        top.isOver = true;
        top.unborn = null;
        top = top.caller;
        delegating = null;
        publish();
    }
}

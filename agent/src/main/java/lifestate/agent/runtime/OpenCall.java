package lifestate.agent.runtime;

import lifestate.agent.hooks.LifestateCall;
import lifestate.agent.runtime.Values.Unborn;
import lifestate.agent.trace.Line;

/**
 * A callback or a callin, from its first hook to its last. Rewritten code keeps it in a variable
 * even longer, so it must not refer to the app's objects.
 *
 * <p>The JVM lets no handler cover a constructor's call of {@code super(..)} or {@code this(..)}.
 * So a constructor that is a callback <em>delegates</em> the news of an exception: to the app's
 * constructor that it calls, which shares this object, or to the callin of the framework's.
 */
final class OpenCall extends LifestateCall {
    private static final byte[] THIS = new Line().raw(",\"this\":").toBytes();
    private static final byte[] ARGUMENTS = new Line().raw(",\"args\":[").toBytes();

    final Site site;
    final boolean isCallback;
    final OpenCall caller;
    private final Target target;
    private final CallStack stack;

    /** The id of the receiver, or 0. */
    long receiver;

    /** What a constructor is making. */
    Unborn unborn;

    /** For a callin of {@code super(..)}: the callback that ends too if this throws. */
    OpenCall delegator;

    /** How many of the app's constructors share this callback now, beside the first. */
    int delegates;

    boolean isOver;
    private boolean hasArguments;
    private boolean hasBegun;

    OpenCall(CallStack stack, Site site, Target target) {
        this.stack = stack;
        this.site = site;
        this.target = target;
        caller = stack.top;
        isCallback = !stack.isInApp();
    }

    /** Starts the call's line, up to its first argument. */
    OpenCall open(Object subject) {
        Line line = stack.line.raw(target.start);
        if (site.hasReceiver()) {
            receiver = stack.values.write(line.raw(THIS), subject, objectOfCaller());
        } else if (site.isConstructor()) {
            Class<?> type = (Class<?>) subject;
            unborn = delegator != null ? delegator.unborn : stack.values.expect(type);
            stack.values.describe(line.raw(THIS), unborn.knownClassOr(type), unborn.id);
        }
        line.raw(ARGUMENTS);
        return this;
    }

    /** A framework constructor can call back with its object before that has an id. */
    private Unborn objectOfCaller() {
        return isCallback && caller != null ? caller.unborn : null;
    }

    @Override
    protected LifestateCall argument(Object value) {
        try {
            if (!hasBegun) {
                stack.values.write(
                        hasArguments ? stack.line.raw(',') : stack.line, value, objectOfCaller());
                hasArguments = true;
            }
            return this;
        } catch (Throwable fault) {
            return Recorder.failed(stack.trace, fault);
        }
    }

    @Override
    protected LifestateCall begin() {
        try {
            if (!hasBegun) {
                stack.line.raw(site.endOfArguments());
                stack.push(this);
                hasBegun = true;
                if (target.halts) {
                    stack.trace.close();
                }
            }
            return this;
        } catch (Throwable fault) {
            return Recorder.failed(stack.trace, fault);
        }
    }

    @Override
    protected void delegating() {
        stack.delegating = this;
        stack.publish();
    }

    @Override
    protected void constructed(Object object) {
        try {
            stack.delegating = null;
            stack.publish();
            if (unborn != null) {
                stack.values.bear(unborn, object);
            }
        } catch (Throwable fault) {
            Recorder.failed(stack.trace, fault);
        }
    }

    @Override
    protected void returned() {
        try {
            if (delegates > 0) {
                delegates--;
            } else if (!isOver) {
                stack.popReturned(this);
            }
        } catch (Throwable fault) {
            Recorder.failed(stack.trace, fault);
        }
    }

    @Override
    protected void returned(Object value) {
        try {
            if (!isOver) {
                stack.popReturned(this, value);
            }
        } catch (Throwable fault) {
            Recorder.failed(stack.trace, fault);
        }
    }

    @Override
    protected void threw(Throwable exception) {
        try {
            if (!isOver) {
                stack.popThrown(this, exception);
            }
        } catch (Throwable fault) {
            Recorder.failed(stack.trace, fault);
        }
    }
}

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
    private enum Step {
        ARGUMENT,
        BEGIN,
        CONSTRUCTED,
        RETURN,
        RETURN_VALUE,
        THROW
    }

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

    /** For the return of a constructor whose object is not the one that its line names. */
    byte[] correction;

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
        return hasBegun ? this : take(Step.ARGUMENT, value);
    }

    @Override
    protected LifestateCall begin() {
        return hasBegun ? this : take(Step.BEGIN, null);
    }

    @Override
    protected void delegating() {
        stack.delegating = this;
        stack.publish();
    }

    @Override
    protected void constructed(Object object) {
        take(Step.CONSTRUCTED, object);
    }

    @Override
    protected void returned() {
        if (delegates > 0) {
            delegates--;
        } else {
            take(Step.RETURN, null);
        }
    }

    @Override
    protected void returned(Object value) {
        take(Step.RETURN_VALUE, value);
    }

    @Override
    protected void threw(Throwable exception) {
        take(Step.THROW, exception);
    }

    /** Returns this call, or null if the step fails. */
    private LifestateCall take(Step step, Object value) {
        if (isOver) {
            return this;
        }
        try {
            stack.isInHook = true;
            switch (step) {
                case ARGUMENT:
                    stack.values.write(
                            hasArguments ? stack.line.raw(',') : stack.line,
                            value,
                            objectOfCaller());
                    hasArguments = true;
                    break;
                case BEGIN:
                    push();
                    break;
                case CONSTRUCTED:
                    bind(value);
                    break;
                case RETURN:
                    stack.popReturned(this);
                    break;
                case RETURN_VALUE:
                    stack.popReturned(this, value);
                    break;
                case THROW:
                    stack.popThrown(this, (Throwable) value);
                    break;
            }
            return this;
        } catch (Throwable fault) {
            return Recorder.failed(stack.trace, fault);
        } finally {
            stack.isInHook = false;
        }
    }

    private void push() {
        stack.line.raw(site.endOfArguments());
        stack.push(this);
        hasBegun = true;
        if (target.halts) {
            stack.trace.beforeHalt();
        }
    }

    /** The object may have got another id meanwhile, or another object this one. */
    private void bind(Object object) {
        stack.delegating = null;
        stack.publish();
        if (unborn != null && stack.values.bear(unborn, object) != unborn.id) {
            Line json = new Line().raw(THIS);
            stack.values.write(json, object, null);
            correction = json.toBytes();
        }
    }
}

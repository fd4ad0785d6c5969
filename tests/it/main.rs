//! Tests of the real binary. They are one program, so that it is linked once.

mod agent;
mod commands;
mod corpus;
mod crashes;
mod explorer;
mod frameworks;
mod inputs;
mod mining;
mod predicting;
mod pty;
mod recording;
mod running;
mod silence;
mod stored;
mod support;
mod terminals;

#![doc = include_str!("../README.md")]

mod app;
mod collection;
mod commands;
mod ctrl_c;
mod failure;
mod flags;
mod input;
mod number;
mod output;
mod reader;
mod report;
mod terminal;
mod verbose;
mod watch;

pub use app::run;

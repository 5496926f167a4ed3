//! Holds the core equal to a plain model, through its public interface.

mod budget;
mod builder;
mod doc_sets;
mod kernels;
mod numbers;
mod select;
mod support;
mod views;

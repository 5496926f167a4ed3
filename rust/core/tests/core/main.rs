//! Holds the core equal to a plain model, through its public interface.

mod budget;
mod builder;
mod direction;
mod doc_sets;
mod heap;
mod kernels;
mod keys;
mod merge;
mod numbers;
mod pivots;
mod plans;
mod relatedness;
mod sample;
mod select;
mod split;
mod streams;
mod support;
mod sweep;
mod taxonomy;
mod trees;
mod views;

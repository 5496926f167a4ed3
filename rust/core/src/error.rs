/// Why a call failed. No error changes what its inputs mean, so a call can be retried.
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
pub enum Error {
    #[error(
        "{needed} more bytes of native memory do not fit in the budget of {limit}; \
         raise the system property lapidary.memoryMB"
    )]
    OverBudget { needed: usize, limit: usize },

    /// The caller broke a contract, such as by passing documents out of order.
    #[error("{0}")]
    Invalid(String),

    #[error("the request ran out of time or was cancelled")]
    Stopped,

    #[error("the facet has more buckets than its limit")]
    TooManyBuckets,

    #[error("the facet's labels take more bytes than its limit")]
    TooManyBytes,

    /// A call back into the host failed, and the host knows why.
    #[error("a call into the host failed")]
    Host,
}

pub type Result<T> = std::result::Result<T, Error>;

/// Returns [`Error::Invalid`] with a formatted message unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::Error::Invalid(format!($($message)+)).into());
        }
    };
}

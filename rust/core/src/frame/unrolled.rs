//! Loops whose length is a constant for the usual numbers of bays.

/// Evaluates `$work` with `$lines` as a constant for the usual frames, so that its loops unroll.
macro_rules! unrolled {
    ($lines:ident, $work:expr) => {
        unrolled!($lines, $work, 2, 3, 4, 5, 6)
    };
    ($lines:ident, $work:expr, $($count:literal),*) => {
        match $lines {
            $($count => {
                let $lines = $count;
                $work
            })*
            _ => $work,
        }
    };
}

/// A loop from 0 to `$count` that is written out for the usual frames. The compiler would keep it,
/// and work out each row's places in the triangle as it runs.
macro_rules! each {
    ($i:ident < $count:expr, $work:block) => {
        each!($i < $count, $work, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)
    };
    ($i:ident < $count:expr, $work:block, $($value:literal),*) => {
        if $count <= [$($value),*].len() {
            $(if $value < $count {
                let $i = $value;
                $work
            })*
        } else {
            #[allow(clippy::needless_range_loop)]
            for $i in 0..$count $work
        }
    };
}

pub(super) use {each, unrolled};

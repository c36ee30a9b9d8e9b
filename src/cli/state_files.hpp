// The state files of `run` and `sim`, before the first scan and after the last.
#pragma once

#include "cli/loading.hpp"

namespace hashigo::cli {

/// Holds each PLC's state file, if it has one, and restores its memory from there. Throws Problem.
void restore_states(Setup& setup);

/// Between two scans. One that fails does not keep the others from being stored. Throws Problem.
void store_states(const Setup& setup);
/// For when a later store will report a failure that lasts.
void store_states_if_possible(const Setup& setup);

}  // namespace hashigo::cli

// From the options to a model and a plant, the same way for every command.
#pragma once

#include <optional>

#include "cli/commands.hpp"
#include "host/live.hpp"
#include "monitor/monitor.hpp"
#include "plant/project.hpp"
#include "text/problem.hpp"

namespace hashigo::cli {

/// Null if no model is given.
ModelPtr chosen_model(const Options& options);

std::optional<Engine> chosen_engine(const Options& options);

/// Empty if none is given.
std::string chosen_encoding(const Options& options);

/// A plant, with the options that the command line and the project give between them.
struct Setup : Loaded {
  LiveOptions live{};
  monitor::Options web{};
  std::string trace{};
  std::vector<std::string> trace_values{};
  /// By station; empty for none.
  std::vector<std::string> state_paths{};
};

Setup load_quietly(const Options& options, std::optional<DateTime> true_time = {});

/// Prints the diagnostics too.
Setup load(const Options& options, std::optional<DateTime> true_time = {});

/// Throws Problem if a state file or the trace would take the place of another file. It writes nothing.
void check_outputs(const Setup& setup);

/// Names the option in a Problem that `action` throws.
template <class Action>
auto for_option(std::string_view option, Action action) {
  try {
    return action();
  } catch (const Problem& problem) {
    throw Problem("{}: {}", option, problem.what());
  }
}

}  // namespace hashigo::cli

// Runs one test of a scenario on a PLC of its own.
#pragma once

#include <string>

#include "plant/fast_forward.hpp"
#include "plant/project.hpp"
#include "scenario/coverage.hpp"
#include "scenario/scenario.hpp"

namespace hashigo {

struct TestOptions {
  /// Overrules the scenario and the program.
  ModelPtr model{};
  /// If there is one, what the test covers is added to it.
  Coverage* coverage = nullptr;
  /// A file to trace to, and the values; all for none.
  std::string trace{};
  std::vector<std::string> trace_values{};
  /// Of the program files, as `encoding_named` gives it.
  std::string encoding{};
  std::optional<Engine> engine{};
  Pacing pacing{};
};

struct TestResult {
  std::string name;
  /// Empty if it passed.
  std::string failure;
  bool was_traced = false;
  /// Of a test that passed; a failure holds its own.
  std::vector<Diagnostic> warnings{};

  bool passed() const { return failure.empty(); }
};

/// The plant that a test starts with. Throws FileError for a mistake in its settings.
Loaded load_test(const Test& test, const TestOptions& options);

/// Throws Problem only if the trace cannot be written.
TestResult run_test(const Test& test, const TestOptions& options);

}  // namespace hashigo

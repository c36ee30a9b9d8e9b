// The commands of a test: set, run, expect and the rest.
#pragma once

#include <functional>
#include <vector>

#include "plant/fast_forward.hpp"
#include "scenario/scenario.hpp"

namespace hashigo {

/// What some commands need from whoever runs the test.
struct TestServices {
  /// Loads those files as the next program of a station. Throws Problem or FileError.
  std::function<ProgramPtr(std::size_t station, std::string_view files)> load;
  /// Sees a PLC just before its program is replaced.
  std::function<void(std::size_t station)> retire;
  /// Those of the load and of the run so far.
  std::function<std::vector<Diagnostic>()> warnings;
};

/// Reads every command up to a change of program, then carries them out, and so on. Throws FileError for the
/// first that is wrong or does not hold.
void play(Plant& plant, const std::vector<ScenarioLine>& commands, const Pacing& pacing,
          const TestServices& services);

}  // namespace hashigo

// The commands of a test: set, run, expect and the rest.
#pragma once

#include <functional>
#include <vector>

#include "plant/fast_forward.hpp"
#include "scenario/scenario.hpp"

namespace hashigo {

/// Loads those files as the next program of a station. Throws Problem or FileError.
using ProgramLoader = std::function<ProgramPtr(std::size_t station, std::string_view files)>;

/// Reads every command up to a change of program, then carries them out, and so on. Throws FileError for the
/// first that is wrong or does not hold.
void play(Plant& plant, const std::vector<ScenarioLine>& commands, const Pacing& pacing,
          const ProgramLoader& load);

}  // namespace hashigo

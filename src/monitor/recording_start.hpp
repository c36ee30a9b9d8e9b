// How a recording begins. A test gets a new plant, and nothing that a scenario can do would give that all the
// hidden state of one that has been running. So it goes the other way: the first lines of the test are played
// on a new plant, and the running one is replaced by that.
#pragma once

#include "plant/project.hpp"

namespace hashigo::monitor {

/// Restarts the plant with the values that a power cut keeps, and returns the scenario that does the same, up
/// to the first scan. `settings` are its first lines. Throws Problem, and has then changed nothing.
std::string restart_as_test(Loaded& loaded, const std::string& settings);

/// The place of the first input terminal that a value lies on, if all of it lies on such.
std::optional<Offset> terminal_under(const Model& model, const PlantValue& value);

/// NAME=VALUE, as it is now. For an input that is the state of its terminal, which a force would hide.
std::string setting_of(const Plant& plant, const PlantValue& value);

}  // namespace hashigo::monitor
